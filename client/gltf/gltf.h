// glTF 2.0 in, GLB out. The JSON is read with nlohmann::json and not through a glTF library, so
// that materials pass through with their extensions, and every offset is checked before it is used.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "client/asset/asset.h"

namespace smoothmap {

// Reads the file that a relative URI names.
using UriLoader = std::function<StatusOr<std::string>(const std::string& path)>;

// JSON or GLB. Vertices are numbered as docs/formats.md says. Images in files are named, not read.
StatusOr<Asset> ParseGltf(std::string_view bytes, const UriLoader& load);

// Vertices keep their numbers; the copies that seams need follow them. What glTF cannot hold is
// named in `notes`.
StatusOr<std::string> FormatGlb(const Asset& asset, std::vector<std::string>& notes);

}  // namespace smoothmap
