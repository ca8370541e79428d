#pragma once

#include <vector>

#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// A point, its image, and how much it counts.
struct MovedPoint {
  Vec3 rest;
  Vec3 image;
  double weight;
};
using MovedPoints = std::vector<MovedPoint>;

// The weighted similarity fit (Umeyama 1991), drawn towards `prior` as if samples at a distance of
// `reach` had moved by it: patches much smaller than that are below what a map can resolve.
Eigen::Affine3d FitSimilarity(const MovedPoints& samples, const Eigen::Matrix3d& prior,
                              double reach);

}  // namespace smoothmap
