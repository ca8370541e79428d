#pragma once

#include <vector>

#include "core/transfer/correspondence.h"

namespace smoothmap {

// A vertex of the source, its image, and how much it counts.
struct SkinSample {
  Vec3 rest;
  Vec3 image;
  double weight;
};
using SkinSamples = std::vector<SkinSample>;

// By the caller's vertices, loose parts included. One in no face has no weight, and one that is far
// off next to none.
SkinSamples WholeSurface(const Correspondence& link);

// The weighted similarity fit (Umeyama 1991), drawn towards `prior` as if samples at a distance of
// `reach` had moved by it: patches much smaller than that are below what a map can resolve.
Eigen::Affine3d FitSimilarity(const SkinSamples& samples, const Eigen::Matrix3d& prior,
                              double reach);

}  // namespace smoothmap
