#pragma once

#include <string>
#include <vector>

#include "asset/scene/asset.h"
#include "core/base/stop.h"
#include "smoothmap/named_file.h"

namespace smoothmap {

// With skins, morph targets and clips: GLB, VRM and FBX.
bool HoldsARig(std::string_view extension);

// Whether FormatAsset knows the extension: those, OBJ or PLY.
Status CheckMeshOutput(const std::string& name);

// The files that belong beside the one called `name`, which are named after it, and then that one.
// What the format cannot hold is named in `notes`.
StatusOr<std::vector<NamedFile>> FormatAsset(Asset asset, const std::string& name, Notes& notes,
                                             const StopCheck& stop = {});

}  // namespace smoothmap
