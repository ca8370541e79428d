#include "core/solve/fit/bending.h"

#include <algorithm>
#include <cmath>

#include "core/surface/spectral/systems.h"

namespace smoothmap {

StatusOr<Cholesky> ScreenedFactor(const Shape& shape, std::span<const double> diagonal,
                                  double scale) {
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, shape.Stiffness());
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis* analysis, shape.Analysis());
  return Cholesky::Of(*analysis, LaplacianSystem(*laplacian, 1, diagonal, scale), shape.stop());
}

StatusOr<PositionStep> PositionStep::Of(const Shape& shape, const Springs& springs) {
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, shape.Stiffness());
  SM_ASSIGN_OR_RETURN(Cholesky factor, ScreenedFactor(shape, springs.diagonal, 1));
  return PositionStep(shape.surface(), *laplacian, std::move(factor));
}

std::vector<Vec3> PositionStep::Solve(const Jacobians& wanted, const Springs& springs) const {
  const std::vector<Vec3>& x = rest_->positions;
  std::vector<Vec3> y = springs.pulls;
  for (size_t i = 0; i < y.size(); ++i) {
    laplacian_->ForNeighbours(i, [&](uint32_t j, double weight) {
      if (j < i) return;
      const Vec3 edge = (wanted[i] + wanted[j]) * (weight / 2 * (x[i] - x[j]));
      y[i] += edge;
      y[j] -= edge;
    });
  }
  factor_.Solve(Flat(y), 3);
  return y;
}

Strain Strain::Of(const Surface& rest, std::span<const Vec3> bent, double scale) {
  Strain strain{Jacobians(rest.size(), Eigen::Matrix3d::Zero()),
                std::vector<double>(rest.size(), 0)};
  for (const Face& face : rest.faces) {
    const auto& [a, b, c] = face;
    const Vec3 u = rest.positions[b] - rest.positions[a];
    const Vec3 v = rest.positions[c] - rest.positions[a];
    const Vec3 before = u.cross(v);
    const Vec3 normal = before.normalized();
    const Vec3 after = AreaNormal(bent, face);
    // Times twice the area, the hat functions of b and c have the gradients v × n and n × u.
    const Eigen::Matrix3d third = ((bent[b] - bent[a]) * v.cross(normal).transpose() +
                                   (bent[c] - bent[a]) * normal.cross(u).transpose() +
                                   scale * after.normalized() * before.transpose()) /
                                  6;
    const double area = after.norm() / 6;
    for (const uint32_t vertex : face) {
      strain.integrals[vertex] += third;
      strain.log_growth[vertex] += area;
    }
  }
  for (size_t i = 0; i < rest.size(); ++i)
    strain.log_growth[i] = std::log(std::clamp(strain.log_growth[i] / rest.mass[i], 0.1, 10.0)) / 2;
  return strain;
}

}  // namespace smoothmap
