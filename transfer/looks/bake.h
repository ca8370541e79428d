#pragma once

#include <optional>

#include "asset/scene/allowance.h"
#include "asset/scene/asset.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

struct BakeOptions {
  std::optional<size_t> size = {};       // pixels a side; by default, the source's
  std::vector<std::string> spared = {};  // parts of the target that keep their materials
};

// Finds, without decoding anything, what would stop Bake. Its errors start with "source" or
// "target".
Status CheckBake(const Asset& source, const Asset& target, const BakeOptions& options);

// Pixels a side: those that are asked for, or else the source's. Holds its textures against the
// limits.
StatusOr<int> BakeSize(const Asset& source, std::optional<size_t> asked);

// Draws what the source shows into textures for the target's first UV set, and gives the target
// materials with them. Each of its materials gets textures of its own, as their UVs may overlap.
// From a source with no look, the target keeps its own, and only takes a normal map.
Status Bake(const Correspondence& link, const Asset& source, Asset& target,
            const BakeOptions& options, const Allowance& allowance, Notes& notes);

}  // namespace smoothmap
