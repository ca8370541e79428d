#include "core/solve/motion/surface_motion.h"

#include "core/base/parallel.h"
#include "core/numeric/dense/small_dense.h"
#include "core/solve/options/options.h"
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

// A hull has the map only through the feet of the caller's vertices, with steps between parts and
// over caps. So the images' gradient is set against the feet's own, which has the same steps.
template <typename FootOf>
JacobianSums SumJacobians(const RepairedMesh& repaired, const Level& level,
                          std::span<const Vec3> images, const FootOf& foot_of) {
  const Surface& full = repaired.surface;
  const Surface& surface = level.shape().surface();
  const auto image_of = [&](uint32_t vertex) -> Vec3 {
    return (images[vertex] - images[full.given_vertex[0]]) / full.scale;
  };
  std::vector<Vec3> feet(surface.size(), Vec3::Zero());
  std::vector<Vec3> landed(surface.size(), Vec3::Zero());
  ForEachIndex(surface.size(), [&](size_t i) {
    const uint32_t vertex = level.FullVertexOf(i);
    if (!repaired.hull.has_value()) {
      feet[i] = full.positions[vertex];
      landed[i] = image_of(full.given_vertex[vertex]);
      return;
    }
    const auto& [face, weights] = repaired.hull->anchors[vertex];
    const Face corners = CornersOf(repaired.hull->triangles, face);
    for (size_t c = 0; c < 3; ++c) {
      feet[i] += weights[c] * foot_of(corners[c]);
      landed[i] += weights[c] * image_of(corners[c]);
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
    const Eigen::Matrix3d jacobian =
        share * GradientOf({landed[a], landed[b], landed[c]}, hats) * rest.transpose();
    for (const uint32_t vertex : face) {
      sums.matrices[vertex] += jacobian;
      sums.mass[vertex] += share * size;
    }
  }
  return sums;
}

// One step of the heat equation, and then the nearest similarities.
StatusOr<Matrices> SmoothSimilarities(const Shape& shape, JacobianSums sums) {
  constexpr double kSmoothingTime = 1e-3;
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, shape.Stiffness());
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis* analysis, shape.Analysis());
  SM_ASSIGN_OR_RETURN(
      const Cholesky smoother,
      Cholesky::Of(*analysis, LaplacianSystem(*laplacian, kSmoothingTime, sums.mass),
                   shape.stop()));
  Matrices& matrices = sums.matrices;
  smoother.Solve({reinterpret_cast<double*>(matrices.data()), 9 * matrices.size()}, 9);
  // A similarity s R has the Jacobian s R P, where P projects onto the tangent plane: trace(P) = 2.
  ForEachIndex(matrices.size(), [&](size_t i) {
    const Eigen::Matrix3d rotation = NearestRotation(matrices[i]);
    matrices[i] = rotation.cwiseProduct(matrices[i]).sum() / 2 * rotation;
  });
  return std::move(matrices);
}

// By the caller's vertices. On a hull, `images` are those of foot_of(vertex).
template <typename FootOf>
StatusOr<SurfaceMotion> MotionTo(const RepairedMesh& repaired, const Shape& shape,
                                 std::vector<Vec3> images, const FootOf& foot_of) {
  SM_ASSIGN_OR_RETURN(const Level level, LevelForSmoothFields(repaired, shape));
  SM_ASSIGN_OR_RETURN(
      const Matrices on_level,
      SmoothSimilarities(level.shape(), SumJacobians(repaired, level, images, foot_of)));
  SurfaceMotion motion{std::move(images), Matrices(repaired.surface_vertex.size())};
  ForEachIndex(motion.places.size(), [&](size_t i) {
    const auto [face, weights] = level.PointOf(repaired.surface_vertex[i]);
    motion.similarities[i] =
        Blend<Eigen::Matrix3d>(on_level, level.shape().surface().faces[face], weights);
  });
  return motion;
}

}  // namespace

StatusOr<Level> LevelForSmoothFields(const RepairedMesh& repaired, const Shape& shape) {
  const RefineOptions usual;
  StatusOr<Level> level = Level::For(repaired, shape, usual.proxy_vertices, usual.proxy_ratio);
  return absl::IsInvalidArgument(level.status()) ? Level::Of(shape, 0) : level;
}

StatusOr<SurfaceMotion> SurfaceMotion::To(const Mesh& mesh, const RepairedMesh& repaired,
                                          const Shape& shape, std::vector<Vec3> places) {
  return MotionTo(repaired, shape, std::move(places), [&](size_t i) -> Vec3 {
    return (Vec3(&mesh.positions[3 * i]) - repaired.surface.origin) / repaired.surface.scale;
  });
}

StatusOr<SurfaceMotion> SurfaceMotion::Of(const Mesh& mesh, const RepairedMesh& repaired,
                                          const Shape& shape, std::vector<Vec3> images) {
  const Surface& surface = repaired.surface;
  const auto foot_of = [&](size_t i) { return surface.PositionOf(repaired.followed[i]); };
  SM_ASSIGN_OR_RETURN(SurfaceMotion motion, MotionTo(repaired, shape, std::move(images), foot_of));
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
