// The measures of a map that need no distances along the surface.
#pragma once

#include <span>

#include "core/surface/mesh/surface.h"

namespace smoothmap {

struct Distortion {
  double smoothness = 0;  // trace(Xt[f]ᵀ Ws Xt[f]), with plain cotangent weights
  double conformal = 0;  // area mean of σ₁/σ₂ + σ₂/σ₁ - 2 over the faces that have not collapsed
  // Percentages of the area of s.
  double collapsed = 0;  // σ₂ is below a thousandth of σ₁
  double flipped = 0;    // not collapsed, and facing against t's normals
};

Distortion MeasureDistortion(const Surface& from, const Surface& to, const PointMap& map);

// The percentage of the area of `to` at vertices that `map` hits.
double Coverage(const Surface& to, std::span<const uint32_t> map);

}  // namespace smoothmap
