// Assets as file content. Coordinates are written so that they read back exactly.
#pragma once

#include <string>

#include "client/asset/asset.h"

namespace smoothmap {

// `material_file` is the name under which FormatMtl's text will be saved, if there are materials.
std::string FormatObj(const Asset& asset, const std::string& material_file = "");

// `image_files` has the name under which each image will be saved; empty for one that will not.
std::string FormatMtl(const Appearance& appearance, const std::vector<std::string>& image_files);

// Binary, little-endian. UVs are written for each corner, as MeshLab does.
std::string FormatPly(const Asset& asset, const std::string& texture_file = "");

}  // namespace smoothmap
