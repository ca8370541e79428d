// Assets as file content. Coordinates are written so that they read back exactly.
#pragma once

#include <string>

#include "client/io/asset.h"

namespace smoothmap {

std::string FormatObj(const Asset& asset);

// Binary, little-endian. UVs are written for each corner, as MeshLab does.
std::string FormatPly(const Asset& asset, const std::string& texture_file = "");

}  // namespace smoothmap
