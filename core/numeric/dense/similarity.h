#pragma once

#include <vector>

#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// A vertex of the source, its image, and how much it counts.
struct SkinSample {
  Vec3 rest;
  Vec3 image;
  double weight;
};
using SkinSamples = std::vector<SkinSample>;

// The weighted similarity fit (Umeyama 1991), drawn towards `prior` as if samples at a distance of
// `reach` had moved by it: patches much smaller than that are below what a map can resolve.
Eigen::Affine3d FitSimilarity(const SkinSamples& samples, const Eigen::Matrix3d& prior,
                              double reach);

}  // namespace smoothmap
