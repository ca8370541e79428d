// Step 1 of a round. A functional map C of the map f from s to t has Φs · C ≈ Φt[f].
#pragma once

#include <Eigen/Core>
#include <span>

#include "core/surface/shape/direction.h"

namespace smoothmap {

// All that step 1 needs of one pointwise map.
struct MapMoments {
  Eigen::MatrixXd cross;  // Φsᵀ As Φt[f]: the plain functional map of f
  Eigen::MatrixXd gram;   // Φt[f]ᵀ As Φt[f]
};

MapMoments MomentsOf(const Direction& direction, std::span<const uint32_t> map, size_t basis_size);

// The C that minimises |Φs C - Φt[f]|²_As + |Φs[g] C - Φt|²_At + weight |Φs[ls] C - Φt[lt]|².
Eigen::MatrixXd BijectiveFunctionalMap(const Direction& direction, const MapMoments& of_map,
                                       const MapMoments& of_reverse, double landmark_weight);

}  // namespace smoothmap
