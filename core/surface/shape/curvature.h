#pragma once

#include <vector>

#include "core/surface/shape/shape.h"

namespace smoothmap {

// What the mean curvature H is like around each vertex. With heat(τ) for H smoothed for a time τ:
struct Curvature {
  static constexpr size_t kBands = 4;

  // The differences of heat(τ) between five times from 2·10⁻⁵ to 10⁻², each divided by its own size
  // nearby. So a knee shows on a thin leg as on a fat one.
  FloatMatrix bands;
  // asinh(heat(0.001) / 15), with mean 0 and variance 1: high on thin limbs.
  std::vector<double> bulge;

  size_t Bytes() const { return bands.Bytes() + BytesOf(bulge); }
};

StatusOr<const Curvature*> CurvatureOf(const Shape& shape);

// The bands alone, with all times scaled, so that a part's can be set against a whole's. Not kept.
StatusOr<FloatMatrix> BandsOf(const Shape& shape, double time_scale);

// |bands of s[i] - bands of t[j]|².
inline double BandMisfit(const Curvature& s, size_t i, const Curvature& t, size_t j) {
  return (Eigen::Vector4f(s.bands.Row(i)) - Eigen::Vector4f(t.bands.Row(j))).squaredNorm();
}

}  // namespace smoothmap
