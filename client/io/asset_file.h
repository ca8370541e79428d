// Assets by path. Errors name it.
#pragma once

#include <string>
#include <vector>

#include "client/asset/asset.h"
#include "client/text/file.h"

namespace smoothmap {

// Reads any known format, told by its content or else its extension.
StatusOr<Asset> ReadAsset(const std::string& path);

// Reads the material and image files that the asset at `path` names. One that is missing becomes a
// note, since the geometry and UVs are still good.
void ReadMaterialFiles(const std::string& path, Asset& asset);

// Whether FilesOf knows the extension: OBJ, PLY or GLB.
Status CheckMeshOutput(const std::string& path);

// The file at `path` and those that belong beside it. What the format cannot hold is named in
// `notes`.
StatusOr<std::vector<OutputFile>> FilesOf(const Asset& asset, const std::string& path,
                                          std::vector<std::string>& notes);

}  // namespace smoothmap
