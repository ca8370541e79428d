#include "core/transfer/surface_motion.h"

#include "core/base/parallel.h"
#include "core/linalg/small_dense.h"
#include "core/multilevel/proxy.h"
#include "core/spectral/systems.h"

namespace smoothmap {
namespace {

using Matrices = std::vector<Eigen::Matrix3d>;

// The integral of the Jacobian against each vertex's hat function.
Matrices IntegratedJacobians(const Surface& surface, std::span<const Vec3> images) {
  Matrices matrices(surface.size(), Eigen::Matrix3d::Zero());
  for (const Face& face : surface.faces) {
    const std::array<Vec3, 3> hats = HatGradients(surface.positions, face);
    const auto image = [&](size_t c) -> const Vec3& {
      return images[surface.given_vertex[face[c]]];
    };
    const Eigen::Matrix3d jacobian =
        (image(1) - image(0)) * hats[1].transpose() + (image(2) - image(0)) * hats[2].transpose();
    const double share = FaceArea(surface.positions, face) / 3 / surface.scale;
    for (const uint32_t vertex : face) matrices[vertex] += share * jacobian;
  }
  return matrices;
}

// One step of the heat equation, and then the nearest similarities.
Status SmoothIntoSimilarities(const Surface& surface, std::span<const double> mass,
                              Matrices& matrices) {
  constexpr double kSmoothingTime = 1e-3;
  const SymmetricMatrix system = LaplacianSystem(MakeLaplacian(surface), kSmoothingTime, mass);
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis analysis, CholeskyAnalysis::Of(system));
  SM_ASSIGN_OR_RETURN(const Cholesky smoother, Cholesky::Of(analysis, system, {}));
  smoother.Solve({reinterpret_cast<double*>(matrices.data()), 9 * matrices.size()}, 9);
  // A similarity s R has the Jacobian s R P, where P projects onto the tangent plane: trace(P) = 2.
  ForEachIndex(matrices.size(), [&](size_t i) {
    const Eigen::Matrix3d rotation = NearestRotation(matrices[i]);
    matrices[i] = rotation.cwiseProduct(matrices[i]).sum() / 2 * rotation;
  });
  return OkStatus();
}

// The field is smooth, so a proxy holds it, and a large surface needs no factor of its own.
Status SmoothOnProxy(const Surface& surface, const Proxy& proxy, Matrices& matrices) {
  const auto for_corners = [&](size_t i, const auto& visit) {
    const auto& [face, weights] = proxy.on_proxy[i];
    for (size_t c = 0; c < 3; ++c) visit(proxy.surface.faces[face][c], double{weights[c]});
  };
  Matrices coarse(proxy.surface.size(), Eigen::Matrix3d::Zero());
  std::vector<double> mass(coarse.size(), 0);
  for (size_t i = 0; i < surface.size(); ++i) {
    for_corners(i, [&](uint32_t corner, double weight) {
      coarse[corner] += weight * matrices[i];
      mass[corner] += weight * surface.mass[i];
    });
  }
  SM_RETURN_IF_ERROR(SmoothIntoSimilarities(proxy.surface, mass, coarse));
  ForEachIndex(surface.size(), [&](size_t i) {
    matrices[i].setZero();
    for_corners(i, [&](uint32_t corner, double weight) { matrices[i] += weight * coarse[corner]; });
  });
  return OkStatus();
}

StatusOr<Matrices> LocalSimilarities(const Surface& surface, std::span<const Vec3> images) {
  constexpr size_t kProxyVertices = 8000;
  Matrices matrices = IntegratedJacobians(surface, images);
  if (surface.size() > 4 * kProxyVertices) {
    if (const StatusOr<Proxy> proxy = MakeProxy(surface, kProxyVertices, {}); proxy.ok()) {
      SM_RETURN_IF_ERROR(SmoothOnProxy(surface, *proxy, matrices));
      return matrices;
    }
  }
  SM_RETURN_IF_ERROR(SmoothIntoSimilarities(surface, surface.mass, matrices));
  return matrices;
}

}  // namespace

StatusOr<SurfaceMotion> SurfaceMotion::Of(const Mesh& mesh, const RepairedMesh& repaired,
                                          std::vector<Vec3> images) {
  const Surface& surface = repaired.surface;
  SM_ASSIGN_OR_RETURN(const Matrices on_surface, LocalSimilarities(surface, images));
  SurfaceMotion motion{std::move(images), Matrices(mesh.vertex_count())};
  ForEachIndex(mesh.vertex_count(),
               [&](size_t i) { motion.similarities[i] = on_surface[repaired.surface_vertex[i]]; });
  for (size_t f = 0; f < repaired.followers.size(); ++f) {
    const size_t i = repaired.followers[f];
    const Vec3 foot = surface.ToGiven(surface.PositionOf(repaired.followed[f]));
    motion.places[i] += motion.similarities[i] * (Vec3(&mesh.positions[3 * i]) - foot);
  }
  return motion;
}

Matrices SurfaceMotion::Turns(const RepairedMesh& repaired) const {
  const Surface& surface = repaired.surface;
  std::vector<Vec3> laid(surface.size());
  for (size_t i = 0; i < laid.size(); ++i) laid[i] = places[surface.given_vertex[i]];
  const std::vector<Vec3> before = VertexNormals(surface.positions, surface.faces);
  const std::vector<Vec3> after = VertexNormals(laid, surface.faces);
  Matrices turns(places.size());
  ForEachIndex(turns.size(), [&](size_t i) {
    turns[i] = NearestRotation(similarities[i]);
    if (std::ranges::binary_search(repaired.followers, i)) return;
    const uint32_t vertex = repaired.surface_vertex[i];
    turns[i] = ShortestTurn(turns[i] * before[vertex], after[vertex]) * turns[i];
  });
  return turns;
}

}  // namespace smoothmap
