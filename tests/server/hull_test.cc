#include "tests/support/live_server.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

// The example pair, with the source in slices and the target as a cloud.
CreaturePair SlicesAndCloud() {
  CreaturePair pair = SmallCreatures();
  std::vector<uint32_t> homes;
  pair.meshes[kSource] = Sliced(pair.meshes[kSource], 5, homes);
  for (VertexPair& landmark : pair.landmarks)
    landmark[kSource] = std::ranges::find(homes, landmark[kSource]) - homes.begin();
  pair.meshes[kTarget] =
      Joined({pair.meshes[kTarget].positions, {}}, CloudOn(pair.meshes[kTarget], 4000, 1));
  return pair;
}

TEST(Hulls, AreCachedAndGiveTheSameBytesOnAnyThreads) {
  const CreaturePair pair = SlicesAndCloud();
  v1::RefineMapRequest request = RequestFor(pair);
  request.set_precise(true);
  request.set_return_confidence(true);
  request.mutable_options()->set_proxy_vertices(2000);
  server::Config config;
  config.threads = 1;
  const std::string expected = MapBytes(Refine(LiveServer(config).Connect(), pair, request));
  config.threads = 5;
  const LiveServer live(config);
  EXPECT_EQ(MapBytes(Refine(live.Connect(), pair, request)), expected);
  const RefineResult warm = Must(Refine(live.Connect(), pair, request));
  EXPECT_EQ(MapBytes(warm), expected);
  EXPECT_EQ(warm.summary.cache().misses(), 0);
  EXPECT_GT(std::min(warm.summary.source_hull_vertices(), warm.summary.target_hull_vertices()), 0);
  EXPECT_EQ(warm.maps.forward().faces_size(), 0);
  EXPECT_EQ(warm.maps.reverse().faces_size(), pair.meshes[kTarget].vertex_count());
  EXPECT_EQ(warm.forward_confidence.size(), pair.meshes[kSource].vertex_count());

  v1::EvaluateMapRequest evaluation;
  *evaluation.mutable_maps() = warm.maps;
  *evaluation.mutable_truth() = request.landmarks();
  evaluation.set_samples(500);
  const v1::Metrics mean =
      Must(live.Connect().Evaluate(pair.meshes[kSource], pair.meshes[kTarget], evaluation))
          .summary.mean();
  EXPECT_LT(mean.accuracy(), 3);
  EXPECT_LT(mean.bijectivity(), 3);

  request.set_source_hull(v1::HULL_USE_OFF);
  const v1::RefineSummary without = Must(Refine(live.Connect(), pair, request)).summary;
  EXPECT_EQ(without.source_hull_vertices(), 0);
  EXPECT_EQ(without.warnings(0).kind(), v1::WARNING_KIND_LOOSE_PARTS);
  request.set_source_hull(static_cast<v1::HullUse>(9));
  EXPECT_TRUE(Refused(Refine(live.Connect(), pair, request), {"source_hull is 9", "0 to 3"}));
}

TEST(Hulls, AreDescribedOnRequestAndCountInAdmission) {
  v1::GetMeshRequest request;
  request.set_hull(v1::HULL_USE_ON);
  const LiveServer live;
  EXPECT_FALSE(Must(live.Connect().Describe(Cube())).has_hull());
  EXPECT_NEAR(Must(live.Connect().Describe(Cube(), request)).hull().area(), 6, 0.15);
  server::Config config;
  config.memory_bytes = 100 << 20;
  const LiveServer small(config);
  EXPECT_TRUE(small.Connect().Describe(Cube(), 4).ok());
  EXPECT_TRUE(Fails(small.Connect().Describe(Cube(), request).status(),
                    absl::StatusCode::kResourceExhausted));
}

}  // namespace
}  // namespace smoothmap::test
