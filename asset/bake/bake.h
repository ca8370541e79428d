#pragma once

#include <optional>

#include "asset/scene/asset.h"
#include "core/transfer/correspondence.h"

namespace smoothmap {

// Finds, without decoding anything, what would stop Bake. Its errors start with "source" or
// "target".
Status CheckBake(const Asset& source, const Asset& target, std::optional<size_t> size);

// Draws what the source shows into textures for the target's first UV set, and gives the target
// materials with them. Each of its materials gets textures of its own, as their UVs may overlap.
Status Bake(const Correspondence& link, const Asset& source, Asset& target,
            std::optional<size_t> size, Notes& notes);

}  // namespace smoothmap
