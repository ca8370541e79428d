#pragma once

#include "asset/scene/asset.h"

namespace smoothmap {

// The asset with only the polygons of those triangles of its flat view, and only their vertices, in
// their order. Its meshes must be unshared. Nodes stay, unless they did nothing but show what goes.
StatusOr<Asset> CutOut(Asset asset, const std::vector<bool>& triangles);

}  // namespace smoothmap
