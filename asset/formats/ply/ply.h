#pragma once

#include <span>
#include <string>
#include <string_view>

#include "asset/scene/scene.h"
#include "core/base/stop.h"

namespace smoothmap {

// Each TextureFile becomes a material, and its image is named, not read.
StatusOr<Scene> ParsePly(std::string_view bytes, const StopCheck& stop = {});

// Binary, little-endian, with coordinates that read back exactly. UVs are written for each corner,
// as MeshLab does; with several `texture_files`, a polygon's material is its texture's number.
std::string FormatPly(const Geometry& flat, std::span<const std::string> texture_files = {});

}  // namespace smoothmap
