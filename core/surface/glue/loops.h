#pragma once

#include "core/surface/glue/manifold.h"

namespace smoothmap {

// For each of a manifold's `edges`, whether one of the cheapest independent loops around its
// handles crosses it. A loop runs from face to face and over holes, and pays for its length: less
// by the vertices' `creases`, from 0 to 1. The searches' work is bounded by a multiple of the
// manifold's size, however many handles there are.
std::vector<bool> CheapLoops(const Manifold& manifold, std::span<const uint32_t> edges,
                             std::span<const double> creases);

}  // namespace smoothmap
