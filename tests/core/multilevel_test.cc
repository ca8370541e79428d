
#include "core/surface/proxy/level.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

// The example pair at four times the vertices; the old ones keep their numbers.
CreaturePair FineCreatures() {
  CreaturePair pair = SmallCreatures();
  for (Mesh& mesh : pair.meshes) mesh = Subdivided(mesh);
  return pair;
}

TEST(Proxy, HasTheAskedSizeTheSameTopologyAndEvenTriangles) {
  const LocalMesh mesh(Sphere(5));
  const Level level = Must(Level::Of(mesh.shape, 1000));
  const Surface& proxy = level.shape().surface();
  EXPECT_NEAR(proxy.size(), 1000, 30);
  EXPECT_EQ(proxy.faces.size(), 2 * proxy.size() - 4);  // Euler's formula for a sphere
  EXPECT_LT(std::ranges::max(proxy.mass), 6 * std::ranges::min(proxy.mass));
  for (uint32_t i = 0; i < mesh.surface().size(); ++i) {
    ASSERT_LT((level.FullPosition(level.PointOf(i)) - mesh.surface().positions[i]).norm(), 0.005);
  }
  EXPECT_FALSE(Must(Level::Of(mesh.shape, 6000)).is_proxy());
  EXPECT_FALSE(Must(Level::Of(mesh.shape, 0)).is_proxy());
}

TEST(Proxy, GetsThereWithMoreHolesThanItMayHaveVertices) {
  Mesh holed = Renumbered(Sphere(5), Iota(10'242));
  holed.triangles.resize(3 * (holed.triangle_count() - 1000));
  const LocalMesh mesh(holed);
  EXPECT_LT(Must(Level::Of(mesh.shape, 500)).shape().size(), 760);
}

TEST(Multilevel, ServesEveryMethodAsWellAsTheDirectPathAndIsNotBlocky) {
  LocalPair pair(FineCreatures());
  for (size_t method = 0; method < kMethodNames.size(); ++method) {
    SCOPED_TRACE(kMethodNames[method]);
    MatchRequest request = pair.Request(static_cast<Method>(method));
    request.options.rounds_per_size = std::min(request.options.rounds_per_size, 2U);
    request.outputs = {.precise = true, .confidence = true};
    const Scores direct = pair.Score(request);
    request.options.proxy_vertices = 1500;
    const MatchResult result = pair.Run(request);
    EXPECT_NEAR(result.proxy_vertices[kTarget], 1500, 50);
    EXPECT_EQ(result.confidence[kSource].size(), result.maps[kSource].size());
    const Scores lifted = pair.Score(result.maps);
    EXPECT_LT(lifted.accuracy, 1.25 * direct.accuracy);
    EXPECT_LT(lifted.smoothness, 1.3 * direct.smoothness);
    EXPECT_GT(lifted.coverage, 0.85 * direct.coverage);
  }
}

TEST(Multilevel, KeepsLandmarksAndStartsFromAFullSizeMap) {
  const CreaturePair creatures = FineCreatures();
  LocalPair pair(creatures);
  MatchRequest request = pair.Request();
  request.options.proxy_vertices = 1000;
  const MatchResult result = pair.Run(request);
  EXPECT_THAT(result.maps[kSource].points, IsEmpty());
  const LocalPair at_landmarks({creatures.meshes, {}, creatures.landmarks});
  EXPECT_LT(at_landmarks.Score(result.maps).accuracy, 3.4);  // a proxy's edge

  request.landmarks.reset();
  request.initial_maps[kTarget] = result.maps[kTarget];
  EXPECT_LT(pair.Score(request).accuracy, 1.3 * pair.Score(result.maps).accuracy);
}

TEST(Multilevel, SplitsALowPolygonMeshForAPreciseMap) {
  const Mesh coarse = Moved(Sphere(1), Eigen::Affine3d(Eigen::Scaling(1.0, 1.6, 2.5)));
  CreaturePair meshes{{coarse, Subdivided(Subdivided(coarse))}, {}, {}};
  for (uint32_t i = 0; i < 12; i += 2) meshes.landmarks.push_back({i, i});
  LocalPair pair(meshes);
  MatchRequest request = pair.Request();
  request.outputs.precise = true;
  const auto error = [&](const MatchResult& result) {
    double sum = 0;
    for (size_t j = 0; j < result.maps[kTarget].size(); ++j) {
      const auto& [face, weights] = result.maps[kTarget].points[j];
      Vec3 miss = PositionIn(meshes.meshes[kTarget], j);
      for (size_t c = 0; c < 3; ++c)
        miss -= weights[c] * PositionIn(coarse, FaceIn(coarse, face)[c]);
      sum += miss.norm();
    }
    return sum;
  };
  const MatchResult split = pair.Run(request);
  EXPECT_THAT(split.proxy_vertices, ElementsAre(642, 0));
  request.options.proxy_vertices = 0;
  EXPECT_LT(error(split), error(pair.Run(request)) / 2);
}

TEST(Multilevel, LayersThatNearlyTouchDoNotSwap) {
  // A sheet, and the same sheet folded in half with a gap of a fortieth of a proxy's edge, then
  // curved, so that a proxy's flat faces cut through the other layer.
  const Mesh flat = Sheet(100);
  Mesh folded = flat;
  for (size_t i = 0; i < flat.vertex_count(); ++i) {
    const Vec3 p = PositionIn(flat, i);
    const double radius = 0.2 + (p.x() > 0.5 ? 0.001 : 0);
    Vec3::Map(&folded.positions[3 * i]) =
        Vec3(std::abs(p.x() - 0.5), radius * std::sin(p.y() / 0.2), radius * std::cos(p.y() / 0.2));
  }
  const LocalMesh source(flat);
  const LocalMesh target(folded);
  const Level from = Must(Level::Of(source.shape, 600));
  const Level to = Must(Level::Of(target.shape, 600));
  const MeshPair meshes = {&source.repaired, &target.repaired};
  const VertexMap same =
      Must(ImportMap({Iota(flat.vertex_count()), {}}, meshes, kSource, "map")).vertices;
  PointMap coarse{Restrict(same, from, to), {}};
  for (uint32_t i = 0; i < coarse.vertices.size(); ++i)
    coarse.points.push_back(to.PointOf(same[from.FullVertexOf(i)]));

  const PointMap lifted = ExportMap(Must(Lift(coarse, from, to)), source.repaired, target.repaired);
  for (size_t i = 0; i < flat.vertex_count(); ++i) {
    if (std::abs(PositionIn(flat, i).x() - 0.5) < 0.1) continue;  // the fold itself
    ASSERT_LT((PositionIn(flat, lifted.vertices[i]) - PositionIn(flat, i)).norm(), 0.05) << i;
  }
}

}  // namespace
}  // namespace smoothmap::test
