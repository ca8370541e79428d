#pragma once

#include <cmath>
#include <vector>

#include "core/numeric/dense/float_matrix.h"
#include "core/solve/fit/exposure.h"

namespace smoothmap {

// Within the fit, pairs are indexed by role. The template is what bends: a whole, if the other is
// only a part.
inline constexpr size_t kTemplate = 0;
inline constexpr size_t kScan = 1;

struct FitSide {
  Shape shape;
  const Exposure* exposure = nullptr;
  std::vector<uint32_t> landmarks = {};
  std::vector<bool> left_out = {};  // what neither pulls nor is pulled
  // Columns of the search. Distances from the landmarks are only for a part.
  FloatMatrix bands = {};
  FloatMatrix geodesics = {};

  const Surface& surface() const { return shape.surface(); }
  size_t size() const { return shape.size(); }
};

struct FitProblem {
  Both<FitSide> sides;
  bool partial = false;
  bool opened = false;  // a whole has been cut where it was fused
  double scale = 1;     // brings the scan to the template's size

  // The fit's lengths shrink with the part: by the square root of its size.
  double unit() const { return std::sqrt(std::min(scale, 1.0)); }
  double scan_unit() const { return unit() / scale; }  // in the scan's own coordinates
  double touching_gap() const { return 0.008 * scan_unit(); }
};

}  // namespace smoothmap
