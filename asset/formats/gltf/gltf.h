// glTF 2.0 in, GLB out. The JSON is read with nlohmann::json and not through a glTF library, so
// that extensions pass through, and every offset is checked before it is used.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "asset/scene/allowance.h"
#include "asset/scene/scene.h"
#include "core/base/stop.h"

namespace smoothmap {

// Reads the file that a URI names: by its relative path, or else by its name alone.
using UriLoader = std::function<StatusOr<std::string>(const std::string& path)>;

// JSON or GLB. Images in files are named, not read. Without `load`, one that names any file or URL
// is refused.
StatusOr<Scene> ParseGltf(std::string_view bytes, const UriLoader& load,
                          const Allowance& allowance);

// Vertices keep their numbers; the copies that seams need follow them. What glTF cannot hold is
// named in `notes`.
StatusOr<std::string> FormatGlb(Scene scene, Notes& notes, const StopCheck& stop = {});

}  // namespace smoothmap
