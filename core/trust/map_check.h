// Signs of a wrong map that need no ground truth.
#pragma once

#include <optional>
#include <vector>

#include "core/shape/landmark_distances.h"
#include "core/trust/warning.h"

namespace smoothmap {

// Warns if the maps are torn, mirrored, or far from undoing each other.
std::optional<Warning> CheckMaps(const Both<Side>& sides, const Both<PointMap>& maps);

// For each vertex of side `from`, from 0 to 1. It falls away from the landmarks, where the round
// trip misses, near tears and folds, and where a vertex and its match are at very different
// distances from the landmarks.
StatusOr<std::vector<float>> Confidence(const Both<Side>& sides, const Both<PointMap>& maps,
                                        const LandmarkDistances& distances, size_t from);

}  // namespace smoothmap
