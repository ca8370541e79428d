#pragma once

#include "core/surface/shape/shape.h"

namespace smoothmap {

// β and μ, as in `rhm`. They smooth over about 1 / √(β + μ) at unit area.
struct PolishWeights {
  double own;
  double reverse;
};

// For a map that was rounded to vertices, and for one that has the creases of a proxy's faces.
inline constexpr PolishWeights kAfterRounding = {2e4, 4e4};
inline constexpr PolishWeights kAfterLifting = {1e4, 1e4};

// Takes the noise of rounding out of two precise maps, in time linear in the meshes' size. Each
// pass smooths a map's image, holding it to where it was and to the points that map back to it, and
// then slides each point along the surface to the nearest place, so that it never jumps a gap.
// A side that is not `wanted` is left as it is.
Status Polish(const Both<Shape>& shapes, const PolishWeights& weights, Both<PointMap>& maps,
              const Both<bool>& wanted = {true, true});

}  // namespace smoothmap
