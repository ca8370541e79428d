#pragma once

#include "asset/scene/asset.h"

namespace smoothmap {

// Whether a shown material has one.
bool HasTextures(const Asset& asset);

// Gives the polygons of each instance the `chosen` materials of `appearance`, which comes from the
// scene `origin` and brings its copyright along. The asset's meshes must be unshared.
void ReplaceMaterials(Asset& asset, Appearance appearance,
                      std::vector<std::vector<uint32_t>> chosen, const Scene& origin, Notes& notes);

}  // namespace smoothmap
