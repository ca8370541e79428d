#include "core/solve/energies/rotation_field.h"

#include "core/numeric/dense/small_dense.h"
#include "core/surface/shape/smoothing.h"

namespace smoothmap {

RotationField::RotationField(const Surface& surface, const Laplacian& laplacian,
                             const Cholesky& smoother, double beta)
    : surface_(surface),
      laplacian_(laplacian),
      smoother_(smoother),
      beta_(beta),
      smooth_rest_(Smoothed(surface, smoother, surface.positions)) {}

StatusOr<RotationField> RotationField::Of(const Shape& shape, double beta) {
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, shape.Stiffness());
  SM_ASSIGN_OR_RETURN(const Cholesky* smoother, shape.Smoother(1 / beta));
  return RotationField(shape.surface(), *laplacian, *smoother, beta);
}

std::vector<Eigen::Matrix3d> RotationField::Fit(std::span<const Vec3> image) const {
  const std::vector<Vec3> moved = Smoothed(surface_, smoother_, image);
  std::vector<Eigen::Matrix3d> matrices(moved.size(), Eigen::Matrix3d::Zero());
  for (size_t i = 0; i < moved.size(); ++i) {
    laplacian_.ForNeighbours(i, [&](uint32_t j, double weight) {
      matrices[i].noalias() +=
          (weight * (moved[i] - moved[j])) * (smooth_rest_[i] - smooth_rest_[j]).transpose();
    });
  }
  smoother_.Solve({reinterpret_cast<double*>(matrices.data()), 9 * matrices.size()}, 9);
  for (Eigen::Matrix3d& matrix : matrices) matrix = NearestRotation(matrix);
  return matrices;
}

std::vector<Vec3> RotationField::RightHandSide(std::span<const Vec3> image) const {
  const std::vector<Eigen::Matrix3d> rotations = Fit(image);
  const std::vector<Vec3>& rest = surface_.positions;
  std::vector<Vec3> result(image.size());
  for (size_t i = 0; i < result.size(); ++i) {
    result[i] = beta_ * surface_.mass[i] * image[i];
    laplacian_.ForNeighbours(i, [&](uint32_t j, double weight) {
      result[i] += (rotations[i] + rotations[j]) * (weight / 2 * (rest[i] - rest[j]));
    });
  }
  return result;
}

}  // namespace smoothmap
