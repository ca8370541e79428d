#include "core/solve/motion/surface_motion.h"

#include "core/base/parallel.h"
#include "core/numeric/dense/small_dense.h"
#include "core/surface/proxy/proxy.h"
#include "core/surface/spectral/systems.h"

namespace smoothmap {
namespace {

using Matrices = std::vector<Eigen::Matrix3d>;

// Integrals against each vertex's hat function: of the map's Jacobian, and of how much that counts.
struct JacobianSums {
  Matrices matrices;
  std::vector<double> mass;
};

// The gradient over a face of a point for each of its corners.
Eigen::Matrix3d GradientOf(const std::array<Vec3, 3>& points, const std::array<Vec3, 3>& hats) {
  return (points[1] - points[0]) * hats[1].transpose() +
         (points[2] - points[0]) * hats[2].transpose();
}

JacobianSums OnSurface(const Surface& surface, std::span<const Vec3> images) {
  JacobianSums sums{Matrices(surface.size(), Eigen::Matrix3d::Zero()), surface.mass};
  for (const Face& face : surface.faces) {
    const auto image = [&](size_t c) { return images[surface.given_vertex[face[c]]]; };
    const Eigen::Matrix3d jacobian =
        GradientOf({image(0), image(1), image(2)}, HatGradients(surface.positions, face));
    const double share = FaceArea(surface.positions, face) / 3 / surface.scale;
    for (const uint32_t vertex : face) sums.matrices[vertex] += share * jacobian;
  }
  return sums;
}

// A hull has the map only through the feet of the caller's vertices, with steps between parts and
// over caps. So the images' gradient is set against the feet's own, which has the same steps.
template <typename FootOf>
JacobianSums OnHull(const RepairedMesh& repaired, std::span<const Vec3> images,
                    const FootOf& foot_of) {
  const Surface& surface = repaired.surface;
  std::vector<Vec3> feet(surface.size(), Vec3::Zero());
  std::vector<Vec3> landed(surface.size(), Vec3::Zero());
  ForEachIndex(surface.size(), [&](size_t h) {
    const auto& [face, weights] = repaired.hull->anchors[h];
    const Face corners = CornersOf(repaired.hull->triangles, face);
    for (size_t c = 0; c < 3; ++c) {
      feet[h] += weights[c] * foot_of(corners[c]);
      landed[h] +=
          weights[c] * (images[corners[c]] - images[surface.given_vertex[0]]) / surface.scale;
    }
  });
  JacobianSums sums{Matrices(surface.size(), Eigen::Matrix3d::Zero()),
                    std::vector<double>(surface.size(), 1e-15)};
  for (const Face& face : surface.faces) {
    const std::array<Vec3, 3> hats = HatGradients(surface.positions, face);
    const auto& [a, b, c] = face;
    const Eigen::Matrix3d rest = GradientOf({feet[a], feet[b], feet[c]}, hats);
    const double size = rest.squaredNorm() / 2;  // 1 where there is no step
    const double share = FaceArea(surface.positions, face) / 3 / std::max(size, 1.0);
    for (const uint32_t vertex : face) {
      sums.matrices[vertex] +=
          share * GradientOf({landed[a], landed[b], landed[c]}, hats) * rest.transpose();
      sums.mass[vertex] += share * size;
    }
  }
  return sums;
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
Status SmoothOnProxy(const Surface& surface, const Proxy& proxy, JacobianSums& sums) {
  Matrices& matrices = sums.matrices;
  const auto for_corners = [&](size_t i, const auto& visit) {
    const auto& [face, weights] = proxy.on_proxy[i];
    for (size_t c = 0; c < 3; ++c) visit(proxy.surface.faces[face][c], double{weights[c]});
  };
  Matrices coarse(proxy.surface.size(), Eigen::Matrix3d::Zero());
  std::vector<double> mass(coarse.size(), 0);
  for (size_t i = 0; i < surface.size(); ++i) {
    for_corners(i, [&](uint32_t corner, double weight) {
      coarse[corner] += weight * matrices[i];
      mass[corner] += weight * sums.mass[i];
    });
  }
  SM_RETURN_IF_ERROR(SmoothIntoSimilarities(proxy.surface, mass, coarse));
  ForEachIndex(surface.size(), [&](size_t i) {
    matrices[i].setZero();
    for_corners(i, [&](uint32_t corner, double weight) { matrices[i] += weight * coarse[corner]; });
  });
  return OkStatus();
}

StatusOr<Matrices> LocalSimilarities(const Surface& surface, JacobianSums sums) {
  constexpr size_t kProxyVertices = 8000;
  if (surface.size() > 4 * kProxyVertices) {
    if (const StatusOr<Proxy> proxy = MakeProxy(surface, kProxyVertices, {}); proxy.ok()) {
      SM_RETURN_IF_ERROR(SmoothOnProxy(surface, *proxy, sums));
      return std::move(sums.matrices);
    }
  }
  SM_RETURN_IF_ERROR(SmoothIntoSimilarities(surface, sums.mass, sums.matrices));
  return std::move(sums.matrices);
}

// By the caller's vertices. On a hull, `images` are those of foot_of(vertex).
template <typename FootOf>
StatusOr<SurfaceMotion> MotionTo(const RepairedMesh& repaired, std::vector<Vec3> images,
                                 const FootOf& foot_of) {
  SM_ASSIGN_OR_RETURN(
      const Matrices on_surface,
      LocalSimilarities(repaired.surface, repaired.hull.has_value()
                                              ? OnHull(repaired, images, foot_of)
                                              : OnSurface(repaired.surface, images)));
  SurfaceMotion motion{std::move(images), Matrices(repaired.surface_vertex.size())};
  ForEachIndex(motion.places.size(),
               [&](size_t i) { motion.similarities[i] = on_surface[repaired.surface_vertex[i]]; });
  return motion;
}

}  // namespace

StatusOr<SurfaceMotion> SurfaceMotion::To(const Mesh& mesh, const RepairedMesh& repaired,
                                          std::vector<Vec3> places) {
  return MotionTo(repaired, std::move(places), [&](size_t i) -> Vec3 {
    return (Vec3(&mesh.positions[3 * i]) - repaired.surface.origin) / repaired.surface.scale;
  });
}

StatusOr<SurfaceMotion> SurfaceMotion::Of(const Mesh& mesh, const RepairedMesh& repaired,
                                          std::vector<Vec3> images) {
  const Surface& surface = repaired.surface;
  const auto foot_of = [&](size_t i) { return surface.PositionOf(repaired.followed[i]); };
  SM_ASSIGN_OR_RETURN(SurfaceMotion motion, MotionTo(repaired, std::move(images), foot_of));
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
