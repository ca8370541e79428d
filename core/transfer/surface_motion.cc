#include "core/transfer/surface_motion.h"

#include "core/linalg/small_dense.h"
#include "core/spectral/systems.h"

namespace smoothmap {

StatusOr<SurfaceMotion> SurfaceMotion::Of(const Correspondence& link) {
  constexpr double kSmoothingTime = 1e-3;
  const Surface& surface = link.repaired(kSource).surface;
  std::vector<Vec3> images;
  for (const uint32_t vertex : surface.given_vertex) images.push_back(link.Image(kSource, vertex));

  std::vector<Eigen::Matrix3d> matrices(surface.size(), Eigen::Matrix3d::Zero());
  for (const Face& face : surface.faces) {
    const std::array<Vec3, 3> hats = HatGradients(surface.positions, face);
    const Eigen::Matrix3d jacobian = ((images[face[1]] - images[face[0]]) * hats[1].transpose() +
                                      (images[face[2]] - images[face[0]]) * hats[2].transpose()) /
                                     surface.scale;
    for (const uint32_t vertex : face)
      matrices[vertex] += FaceArea(surface.positions, face) / 3 * jacobian;
  }
  const SymmetricMatrix system =
      LaplacianSystem(MakeLaplacian(surface), kSmoothingTime, surface.mass);
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis analysis, CholeskyAnalysis::Of(system));
  SM_ASSIGN_OR_RETURN(const Cholesky smoother, Cholesky::Of(analysis, system, {}));
  smoother.Solve({reinterpret_cast<double*>(matrices.data()), 9 * matrices.size()}, 9);
  // A similarity s R has the Jacobian s R P, where P projects onto the tangent plane: trace(P) = 2.
  for (Eigen::Matrix3d& matrix : matrices) {
    const Eigen::Matrix3d rotation = NearestRotation(matrix);
    matrix = rotation.cwiseProduct(matrix).sum() / 2 * rotation;
  }
  return SurfaceMotion(link, std::move(matrices));
}

std::vector<double> SurfaceMotion::WrappedPositions() const {
  const RepairedMesh& source = link_.repaired(kSource);
  std::vector<double> positions(link_.mesh(kSource).positions.size());
  for (size_t i = 0; i < positions.size() / 3; ++i)
    Vec3::Map(&positions[3 * i]) = link_.Image(kSource, i);
  for (size_t f = 0; f < source.followers.size(); ++f) {
    const size_t i = source.followers[f];
    const Vec3 foot = source.surface.origin +
                      source.surface.scale * source.surface.PositionOf(source.followed[f]);
    Vec3::Map(&positions[3 * i]) += SimilarityAt(i) * (link_.Position(kSource, i) - foot);
  }
  return positions;
}

std::vector<float> SurfaceMotion::Carry(std::span<const float> offsets) const {
  std::vector<float> carried(offsets.size());
  for (size_t i = 0; i < offsets.size() / 3; ++i) {
    Eigen::Vector3f::Map(&carried[3 * i]) =
        (SimilarityAt(i) * Eigen::Vector3f::Map(&offsets[3 * i]).cast<double>()).cast<float>();
  }
  return carried;
}

}  // namespace smoothmap
