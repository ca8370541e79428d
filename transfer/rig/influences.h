// How many joints move a vertex. Weights are fitted four wide, and widened afterwards.
#pragma once

#include "transfer/face/details.h"
#include "transfer/rig/rig_fit.h"

namespace smoothmap {

inline constexpr size_t kMaxCarriedInfluences = 8;

// The most joints that move one shown vertex.
size_t InfluenceCount(const Asset& asset);

// The target's `weights`, with the lighter influences that the source has beyond four. Empty if it
// has none.
SkinTable WidenedWeights(const Correspondence& link, const Details& details, const Asset& source,
                         const RigFit& fit, std::span<const SkinWeights> weights, Notes& notes);

// Keeps the heaviest of each vertex. The meshes are shown as before.
void CapInfluences(size_t most, Asset& asset);

}  // namespace smoothmap
