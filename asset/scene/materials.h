#pragma once

#include "asset/scene/asset.h"

namespace smoothmap {

// Whether a shown material has one.
bool HasTextures(const Asset& asset);

// Gives the polygons of each instance the `chosen` materials, and removes those before `first_new`
// that nothing has any longer. Returns the names of those that are no longer shown. The asset's
// meshes must be unshared.
std::vector<std::string> AssignMaterials(Asset& asset, std::vector<std::vector<uint32_t>> chosen,
                                         size_t first_new, Notes& notes);

// For a scene whose `replaced` materials gave way to a look from `origin`, which brings its
// copyright along.
void CreditLook(const Scene& origin, std::span<const std::string> replaced, Scene& scene,
                Notes& notes);

}  // namespace smoothmap
