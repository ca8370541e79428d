#include <random>

#include "core/base/text.h"
#include "core/surface/mesh/geodesics.h"
#include "core/surface/mesh/mesh_id.h"
#include "core/surface/mesh/triangulate.h"
#include "tests/support/dense.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

TEST(Surface, IsCentredAtUnitAreaAndRemembersTheWayBack) {
  const Mesh given =
      Moved(SmallCreatures().meshes[kSource], SomeRigidMotion() * Eigen::Scaling(37.0));
  const LocalMesh mesh(given);
  const Surface& surface = mesh.surface();
  EXPECT_NEAR(DenseMass(surface).trace(), 1, 1e-12);
  EXPECT_LT((DenseMass(surface) * Dense(surface.positions)).colwise().sum().norm(), 1e-12);
  for (size_t i = 0; i < surface.size(); ++i) {
    ASSERT_LT((surface.origin + surface.scale * surface.positions[i] -
               PositionIn(given, surface.given_vertex[i]))
                  .norm(),
              1e-9);
  }
}

TEST(Laplacian, IsTheCotangentMatrixOnGoodTriangles) {
  const LocalMesh mesh(Moved(Sphere(2), Eigen::Affine3d(Eigen::Scaling(1.0, 1.5, 2.0))));
  const Laplacian laplacian = MakeLaplacian(mesh.surface());
  const Eigen::MatrixXd dense = DenseStiffness(mesh.surface());
  for (size_t i = 0; i < laplacian.size(); ++i) {
    laplacian.ForNeighbours(
        i, [&](uint32_t j, double weight) { EXPECT_NEAR(weight, -dense(i, j), 1e-10); });
  }
  EXPECT_NEAR(DirichletEnergy(laplacian, mesh.surface().positions), 2, 1e-10);
}

TEST(Laplacian, FlipsMisleadingEdgesAndKeepsLinearPrecision) {
  Eigen::Affine3d shear = Eigen::Affine3d::Identity();
  shear(0, 1) = 9;
  const LocalMesh mesh(Moved(Sheet(30), shear));
  const Surface& surface = mesh.surface();
  const Eigen::MatrixXd plain = DenseStiffness(surface);
  ASSERT_GT((plain - Eigen::MatrixXd(plain.diagonal().asDiagonal())).maxCoeff(), 8);

  const Laplacian laplacian = MakeLaplacian(surface);
  EXPECT_NEAR(DirichletEnergy(laplacian, surface.positions), 2, 1e-6);
  for (size_t i = 0; i < surface.size(); ++i) {
    if (surface.faces_around[i].size() < 6) continue;  // on the rim
    Vec3 force = Vec3::Zero();
    laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
      EXPECT_GE(weight, -2);
      force += weight * (surface.positions[i] - surface.positions[j]);
    });
    EXPECT_LT(force.norm(), 1e-6);
  }
}

TEST(Geodesics, EqualFloydWarshall) {
  const LocalMesh mesh(Moved(Sphere(2), Eigen::Affine3d(Eigen::Scaling(1.0, 0.2, 3.0))));
  const Surface& surface = mesh.surface();
  const auto n = static_cast<uint32_t>(surface.size());
  Eigen::MatrixXd all = Eigen::MatrixXd::Constant(n, n, 1e9);
  for (const Face& face : surface.faces) {
    for (const uint32_t a : face) {
      for (const uint32_t b : face)
        all(a, b) = (surface.positions[a] - surface.positions[b]).norm();
    }
  }
  for (uint32_t via = 0; via < n; ++via) {
    all = all.cwiseMin(all.col(via).replicate(1, n) + all.row(via).replicate(n, 1)).eval();
  }
  const std::vector<uint32_t> seeds = {3, 90};
  const DistanceField field = DistancesFrom(surface, seeds);
  PathFinder finder(surface);
  for (uint32_t i = 0; i < n; ++i) {
    EXPECT_NEAR(field.distance[i], std::min(all(3, i), all(90, i)), 1e-12);
    EXPECT_NEAR(field.distance[i], all(seeds[field.nearest[i]], i), 1e-12);
    for (uint32_t j = 0; j < n; j += 7) ASSERT_NEAR(finder.Distance(i, j), all(i, j), 1e-12);
  }
}

TEST(Geodesics, InterpolationIsExactInAPlane) {
  const std::array corners = {Vec3(0, 0, 0), Vec3(2, 0, 0), Vec3(0.5, 1, 0)};
  const Vec3 far(3, 4, 0);
  const double interpolated = InterpolateDistance(
      {0.25, 0.25, 0.5}, corners,
      {(corners[0] - far).norm(), (corners[1] - far).norm(), (corners[2] - far).norm()});
  EXPECT_NEAR(interpolated, (Vec3(0.75, 0.5, 0) - far).norm(), 1e-9);
}

TEST(Triangulate, TilesRandomConcavePolygonsWithoutOverlap) {
  std::mt19937 random(1);
  for (uint32_t corners = 4; corners < 60; ++corners) {
    Mesh star;
    for (uint32_t c = 0; c < corners; ++c) {
      const double angle = 2 * std::numbers::pi * c / corners;
      AddVertex(star, std::uniform_real_distribution(0.1, 1.0)(random) *
                          Vec3(std::cos(angle), std::sin(angle), 0));
    }
    double area = 0;
    for (uint32_t c = 0; c < corners; ++c)
      area += PositionIn(star, c).cross(PositionIn(star, (c + 1) % corners)).z();
    star = Moved(star, SomeRigidMotion());
    star.triangles = TriangulatePolygons(star.positions, {{0, corners}, Iota(corners)});
    ASSERT_EQ(star.triangle_count(), corners - 2);
    for (size_t f = 0; f < star.triangle_count(); ++f) {
      const auto [a, b, c] = FaceIn(star, f);
      area -= (PositionIn(star, b) - PositionIn(star, a))
                  .cross(PositionIn(star, c) - PositionIn(star, a))
                  .norm();
    }
    EXPECT_NEAR(area, 0, 1e-9) << corners;
  }
}

TEST(Triangulate, SplitsAConvexPolygonAsAFan) {
  EXPECT_THAT(TriangulatePolygons(Sheet(1).positions, {{0, 4}, {0, 1, 3, 2}}),
              ElementsAre(0, 1, 2, 0, 2, 3));
}

// The digest is that of Python's hashlib over struct.pack("<QQ9d3I", ...).
TEST(MeshId, IsTheDocumentedHash) {
  EXPECT_EQ(MeshId({{0, 0, 0, 1, 0, 0, 0, 1, 0}, {0, 1, 2}}),
            "51c77f6009d0559f29021404cf28fc54ccc600cba2401d8e1061ea654be891ec");
}

TEST(Printable, KeepsTextAndEscapesTheRest) {
  EXPECT_EQ(Printable("Bär \x1b[2J\n\xff\xc2\x9b"), "Bär \\x1b[2J\\x0a\\xff\\xc2\\x9b");
}

}  // namespace
}  // namespace smoothmap::test
