#pragma once

#include <vector>

#include "core/surface/repair/renumber.h"

namespace smoothmap {

// Where a cloud's hull was cut, as between two hands that touch, a landmark could belong to either
// side. These are the ways to place them whose distances agree about as well with those on the
// other mesh, the best first: at least one, and at most three. Landmarks are in the surfaces'
// numbering.
std::vector<std::vector<VertexPair>> LandmarkPlacements(const MeshPair& meshes,
                                                        const std::vector<VertexPair>& landmarks);

}  // namespace smoothmap
