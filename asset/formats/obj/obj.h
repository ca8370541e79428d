#pragma once

#include <span>
#include <string>
#include <string_view>

#include "asset/scene/scene.h"
#include "core/base/stop.h"

namespace smoothmap {

enum class ObjFaces { kUnlessCloud, kOptional };

// Its material files are named, not read.
StatusOr<Scene> ParseObj(std::string_view bytes, ObjFaces faces = ObjFaces::kUnlessCloud,
                         const StopCheck& stop = {});

// Fills in those of the appearance's materials that an MTL file defines, and lists their images,
// with `directory` before their paths. What it does not understand it passes over. Returns the
// numbers of those materials.
std::set<uint32_t> ParseMtl(std::string_view bytes, const std::string& directory,
                            Appearance& appearance);

// Coordinates are written so that they read back exactly. `material_file` is the name under which
// FormatMtl's text will be saved, if there are materials. After a stop, the text is cut short.
std::string FormatObj(const Geometry& flat, const Appearance& appearance = {},
                      const std::string& material_file = "", const StopCheck& stop = {});

// Of materials in MTL's terms. `image_files` has the name under which each image will be saved;
// empty for one that will not.
std::string FormatMtl(const Appearance& appearance, std::span<const std::string> image_files);

}  // namespace smoothmap
