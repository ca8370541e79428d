#include <random>

#include "core/numeric/search/box_tree.h"
#include "core/surface/mesh/closest_point.h"
#include "core/surface/mesh/face_projection.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"
#include "tests/support/simd_targets.h"

namespace smoothmap::test {
namespace {

// Small whole numbers: float32 sums of their squares are exact, and ties are common.
FloatMatrix WholeNumberRows(size_t rows, size_t columns, std::mt19937& random) {
  FloatMatrix matrix(rows, columns);
  for (size_t i = 0; i < rows; ++i) {
    for (size_t d = 0; d < columns; ++d)
      matrix(i, d) = static_cast<float>(random() % 5 + (d == 0 ? i / 50 : 0));
  }
  return matrix;
}

double SquaredGap(const FloatMatrix& a, size_t i, const FloatMatrix& b, size_t j) {
  double sum = 0;
  for (size_t d = 0; d < a.columns(); ++d) sum += std::pow(double{a(i, d)} - b(j, d), 2);
  return sum;
}

VertexMap BruteForce(const FloatMatrix& queries, const FloatMatrix& points) {
  VertexMap nearest(queries.rows(), 0);
  for (size_t i = 0; i < queries.rows(); ++i) {
    double best = SquaredGap(queries, i, points, 0);
    for (uint32_t j = 1; j < points.rows(); ++j) {
      const double gap = SquaredGap(queries, i, points, j);
      if (gap < best) std::tie(best, nearest[i]) = std::pair(gap, j);
    }
  }
  return nearest;
}

TEST(BoxTree, EqualsBruteForceOnEverySimdTargetWhateverTheHints) {
  std::mt19937 random(1);
  for (const size_t count : {1, 15, 16, 17, 256, 513, 9000}) {
    for (const size_t dimensions : {1, 3, 14, 67}) {
      const FloatMatrix points = WholeNumberRows(count, dimensions, random);
      const FloatMatrix queries = WholeNumberRows(300, dimensions, random);
      const VertexMap expected = BruteForce(queries, points);
      VertexMap hints(queries.rows());
      for (uint32_t& hint : hints) hint = random() % count;
      ForEachSimdTarget([&](const char* target) {
        SCOPED_TRACE(fmt::format("{}: {} points, {} dimensions", target, count, dimensions));
        BoxTree tree(count, dimensions, count % 2 == 0 ? dimensions : 8);
        tree.SetColumns(0, points, dimensions);
        EXPECT_EQ(Must(tree.FindNearest(queries)), expected);
        EXPECT_EQ(Must(tree.FindNearest(queries, hints)), expected);
        EXPECT_EQ(Must(tree.FindNearest(queries, expected)), expected);
      });
    }
  }
}

TEST(BoxTree, EqualsBruteForceOnASurfaceAfterItsColumnsChange) {
  const LocalMesh mesh(SmallCreatures().meshes[kSource]);
  FloatMatrix points = Must(mesh.shape.Basis(40))->functions;
  FloatMatrix queries = points;
  std::mt19937 random(2);
  std::normal_distribution<float> noise(0, 0.4F);
  for (size_t i = 0; i < 40 * queries.rows(); ++i) queries(i / 40, i % 40) += noise(random);
  const FloatMatrix before = points;
  for (size_t i = 0; i < 5 * points.rows(); ++i) points(i / 5, i % 5) *= 2;
  const VertexMap expected = BruteForce(queries, points);
  ForEachSimdTarget([&](const char* target) {
    BoxTree tree(points.rows(), 60);
    tree.SetColumns(0, before, 40);
    const VertexMap hints = Must(tree.FindNearest(queries));
    tree.SetColumns(0, before, 5, 2);
    EXPECT_NE(hints, expected);
    EXPECT_EQ(Must(tree.FindNearest(queries, hints)), expected) << target;
  });
}

TEST(ProjectOntoTriangle, IsNoFartherThanAnySampledPoint) {
  std::srand(3);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<Vec3> corners = {Vec3::Random(), Vec3::Random(), Vec3::Random()};
    if (trial % 10 == 0)
      corners[2] = trial % 20 == 0 ? corners[0] : Vec3(2 * corners[1] - corners[0]);
    const Vec3 query = 2 * Vec3::Random();
    const auto distance = [&](const Vec3& w) {
      return (w[0] * corners[0] + w[1] * corners[1] + w[2] * corners[2] - query).squaredNorm();
    };
    const TriangleProjection found = ProjectOntoTriangle(query, corners, {0, 1, 2});
    EXPECT_NEAR(found.weights.sum(), 1, 1e-12);
    EXPECT_GE(found.weights.minCoeff(), 0);
    EXPECT_NEAR(found.squared_distance, distance(found.weights), 1e-9);
    for (int a = 0; a <= 20; ++a) {
      for (int b = 0; a + b <= 20; ++b) {
        ASSERT_LE(found.squared_distance, distance(Vec3(a, b, 20 - a - b) / 20) + 1e-9);
      }
    }
  }
}

TEST(ClosestPoint, AllThreeSearchesDropAPointOntoASheet) {
  const LocalMesh mesh(Sheet(12));
  const Surface& sheet = mesh.surface();
  const Vec3 query(0.31, -0.17, 0.2);
  const Vec3 expected(0.31, -0.17, 0);
  EXPECT_LT((sheet.PositionOf(ClosestPoints(sheet, {&query, 1})[0]) - expected).norm(), 1e-6);
  EXPECT_LT((sheet.PositionOf(SlideTowards(sheet, 0, query)) - expected).norm(), 1e-6);

  FloatMatrix points(sheet.size(), 3);
  for (size_t i = 0; i < sheet.size(); ++i)
    Eigen::Vector3f::Map(points.Row(i)) = sheet.positions[i].cast<float>();
  FloatMatrix queries(1, 3);
  Eigen::Vector3f::Map(queries.Row(0)) = query.cast<float>();
  BoxTree tree(sheet.size(), 3);
  tree.SetColumns(0, points, 3);
  const auto projected = ProjectOntoFaces(queries, tree, sheet, Must(tree.FindNearest(queries)));
  EXPECT_LT((sheet.PositionOf(projected[0]) - expected).norm(), 1e-6);
}

}  // namespace
}  // namespace smoothmap::test
