#pragma once

#include <string>

#include "asset/scene/asset.h"

namespace smoothmap {

// The asset as a GLB that three.js plays right: with four joints a vertex, and PNG or JPEG
// textures. It would find a clip's nodes by their names, which may repeat, so no node has one. The
// extras have its `label`, and whether it is `hidden`.
StatusOr<std::string> FormatForShowing(Asset asset);

}  // namespace smoothmap
