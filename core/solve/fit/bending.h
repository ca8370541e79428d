// The two halves of a round of the fit: how the template is turned and stretched at each vertex,
// and the positions that follow from that.
#pragma once

#include <span>
#include <vector>

#include "core/surface/shape/shape.h"
#include "core/surface/spectral/screened_solver.h"

namespace smoothmap {

using Jacobians = std::vector<Eigen::Matrix3d>;

// With x for the rest shape, the positions y that minimise
//   Σ_edges w_ij |y_i - y_j - (M_i + M_j) / 2 · (x_i - x_j)|² + the springs' energy.
class PositionStep {
 public:
  // Reads only the springs' stiffness.
  static StatusOr<PositionStep> Of(const Shape& shape, const Springs& springs);

  std::vector<Vec3> Solve(const Jacobians& wanted, const Springs& springs) const;

 private:
  PositionStep(const Surface& rest, const Laplacian& laplacian, Cholesky factor)
      : rest_(&rest), laplacian_(&laplacian), factor_(std::move(factor)) {}

  const Surface* rest_;
  const Laplacian* laplacian_;
  Cholesky factor_;
};

// The factor of W + scale · diag(diagonal).
StatusOr<Cholesky> ScreenedFactor(const Shape& shape, std::span<const double> diagonal,
                                  double scale);

// How a surface has been bent to some positions.
struct Strain {
  // ∇y + scale · n_y n_xᵀ, integrated over a third of each face around each vertex.
  Jacobians integrals;
  std::vector<double> log_growth;  // of lengths; at most 1.15 either way

  static Strain Of(const Surface& rest, std::span<const Vec3> bent, double scale);
};

inline std::span<double> Flat(Jacobians& matrices) {
  return {reinterpret_cast<double*>(matrices.data()), 9 * matrices.size()};
}

}  // namespace smoothmap
