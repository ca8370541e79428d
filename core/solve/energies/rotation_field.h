#pragma once

#include <span>
#include <vector>

#include "core/surface/shape/shape.h"

namespace smoothmap {

// The rotations of `arap` and `shells`. A raw map is too noisy to fit them to, so both the image
// and the rest shape are smoothed by A + W/β, and then the edge covariances too. Treating both
// shapes alike makes a rigid motion come out exactly.
class RotationField {
 public:
  static StatusOr<RotationField> Of(const Shape& shape, double beta);

  std::vector<Eigen::Matrix3d> Fit(std::span<const Vec3> image) const;

  // b_i = Σ_j w_ij (R_i + R_j) / 2 · (x_i - x_j) + β A_i image_i, for the rotations that fit
  // `image`: the energy's gradient is 2 ((W + βA) Y - b).
  std::vector<Vec3> RightHandSide(std::span<const Vec3> image) const;

  const Laplacian& laplacian() const { return laplacian_; }
  const Cholesky& smoother() const { return smoother_; }
  double beta() const { return beta_; }

 private:
  RotationField(const Surface& surface, const Laplacian& laplacian, const Cholesky& smoother,
                double beta);

  const Surface& surface_;
  const Laplacian& laplacian_;
  const Cholesky& smoother_;
  double beta_;
  std::vector<Vec3> smooth_rest_;
};

}  // namespace smoothmap
