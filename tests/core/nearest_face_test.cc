#include <random>

#include "core/base/index_lists.h"
#include "core/numeric/search/triangle_index.h"
#include "tests/support/matchers.h"
#include "tests/support/simd_targets.h"

namespace smoothmap::test {
namespace {

// Far from the origin, with points, lines and slivers among its triangles.
class TriangleSoup {
 public:
  explicit TriangleSoup(uint32_t count) {
    for (uint32_t f = 0; f < count; ++f) {
      const Vec3 a = Point();
      const Vec3 b = a + (Point() - centre_) / 4;
      const Vec3 c = (a + b) / 2 + (f % 5 == 2 ? 1e-6 : 0.25) * (Point() - centre_);
      positions.insert(positions.end(), {a, b, c});
      faces.push_back({3 * f, 3 * f + (f % 5 == 0 ? 0 : 1), 3 * f + (f % 5 < 2 ? 0 : 2)});
    }
  }

  Vec3 Point() {
    return centre_ + Vec3::NullaryExpr([&] { return std::normal_distribution()(random_); });
  }

  double Distance(const Vec3& query, const FacePoint& point) const {
    const auto& [a, b, c] = faces[point.face];
    return (positions[a] + point.weights[1] * (positions[b] - positions[a]) +
            point.weights[2] * (positions[c] - positions[a]) - query)
        .norm();
  }

  // To every `step`-th face.
  double LeastDistance(const Vec3& query, size_t step) const {
    double least = INFINITY;
    for (size_t f = 0; f < faces.size(); f += step)
      least = std::min(least, ProjectOntoTriangle(query, positions, faces[f]).squared_distance);
    return std::sqrt(least);
  }

  std::vector<Vec3> positions;
  std::vector<Face> faces;

 private:
  const Vec3 centre_{1e5, -2e5, 3e5};
  std::mt19937 random_{1};
};

TEST(NearestFace, IsThatOfBruteForceOnEverySimdTarget) {
  for (const uint32_t count : {1, 7, 16, 17, 257, 5000}) {
    TriangleSoup soup(count);
    const TriangleIndex index(soup.positions, soup.faces);
    for (int trial = 0; trial < 40; ++trial) {
      const Vec3 query = soup.Point();
      const double least = soup.LeastDistance(query, 1);
      const double least_even = std::min(soup.LeastDistance(query, 2), 1.0);
      ForEachSimdTarget([&](const char* target) {
        EXPECT_NEAR(soup.Distance(query, index.Closest(query)), least, 1e-5) << target;
        const auto even = index.Closest(query, 1, [](uint32_t f) { return f % 2 == 0; });
        EXPECT_NEAR(even ? soup.Distance(query, *even) : 1, least_even, 1e-5) << target;
        NearestPoint nearest;
        EXPECT_TRUE(LookAtFaces(soup.positions, soup.faces, Iota(count), query, nearest));
        EXPECT_NEAR(soup.Distance(query, nearest.point), least, 1e-6) << target;
      });
    }
  }
}

TEST(FirstFace, IsThatOfBruteForceOnEverySimdTarget) {
  TriangleSoup soup(3000);
  const TriangleIndex index(soup.positions, soup.faces);
  const auto is_whole = [](uint32_t f) { return f % 5 > 2; };
  int hits = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const Vec3 origin = soup.Point();
    const Vec3 direction =
        trial < 3 ? Vec3::Unit(trial) : (soup.Point() - soup.Point()).normalized();
    double least = 100;
    for (uint32_t f = 0; f < soup.faces.size(); ++f) {
      const auto corner = [&](size_t c) { return soup.positions[soup.faces[f][c]]; };
      Eigen::Matrix3d sides;
      sides << corner(1) - corner(0), corner(2) - corner(0), -direction;
      const Vec3 way = sides.inverse() * (origin - corner(0));
      if (is_whole(f) && way.minCoeff() >= 0 && way.x() + way.y() <= 1)
        least = std::min(least, way.z());
    }
    hits += least < 100 ? 1 : 0;
    ForEachSimdTarget([&](const char* target) {
      const auto hit = index.Cast(origin, direction, is_whole);
      EXPECT_NEAR(hit.has_value() ? hit->length : 100, least, 1e-6) << target;
    });
  }
  EXPECT_GT(hits, 20);
  EXPECT_LT(hits, 60);
}

TEST(NearestFace, AQueryTooFarOffToMeasureStillGetsAPoint) {
  const TriangleSoup soup(40);
  const TriangleIndex index(soup.positions, soup.faces);
  for (const double far : {1e20, 1e300, double{INFINITY}, double{NAN}}) {
    ForEachSimdTarget([&](const char* target) {
      EXPECT_TRUE(index.PositionOf(index.Closest({far, 0, -far})).allFinite()) << target << far;
    });
  }
}

}  // namespace
}  // namespace smoothmap::test
