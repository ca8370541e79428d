#include <algorithm>

#include "tests/support/live_server.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

TEST(AutoStart, IsTheDefaultBelowThreeLandmarksAndStreamsItsProgress) {
  const LiveServer live;
  for (const size_t count : {0, 1, 2}) {
    CreaturePair pair = SmallCreatures();
    pair.landmarks.resize(count);
    std::vector<double> shares;
    const auto on_progress = [&](const v1::Progress& progress) {
      if (progress.stage() == v1::STAGE_START) shares.push_back(progress.fraction());
      return true;
    };
    const RefineResult result = Must(Refine(live.Connect(), pair, RequestFor(pair), on_progress));
    EXPECT_EQ(result.summary.options().start(), v1::START_AUTO);
    EXPECT_GE(result.summary.margin(), 1);
    EXPECT_GT(shares.size(), 2);
    EXPECT_TRUE(std::ranges::is_sorted(shares) && shares.back() > 0.5);
  }
}

TEST(AutoStart, GivesTheSameBytesOnAnyNumberOfThreadsWithOrWithoutRunnerUps) {
  const CreaturePair pair = MakeCreatures(3000);
  const std::string plain = MapBytes(Refine(LiveServer().Connect(), pair, {}));
  v1::RefineMapRequest request;
  request.set_runner_up_count(2);
  std::vector<std::string> last_maps;
  for (const size_t threads : {1, 7}) {
    server::Config config;
    config.threads = threads;
    const RefineResult result = Must(Refine(LiveServer(config).Connect(), pair, request));
    EXPECT_EQ(MapBytes(result), plain);
    ASSERT_EQ(result.runner_ups.size(), 2);
    EXPECT_EQ(result.summary.runner_ups(0).margin(), result.summary.margin());
    EXPECT_EQ(result.runner_ups[1].reverse().vertices_size(), pair.meshes[kTarget].vertex_count());
    last_maps.push_back(result.runner_ups[1].SerializeAsString());
  }
  EXPECT_EQ(last_maps[0], last_maps[1]);
}

TEST(AutoStart, RunnerUpsAreBoundedAndNeedIt) {
  const LiveServer live;
  v1::RefineMapRequest request = RequestFor(SmallCreatures());
  request.set_runner_up_count(1);
  EXPECT_TRUE(
      Refused(Refine(live.Connect(), SmallCreatures(), request), {"runner_up_count is 1", "auto"}));
  request.clear_landmarks();
  request.set_runner_up_count(4'000'000'000);
  EXPECT_TRUE(Refused(Refine(live.Connect(), SmallCreatures(), request), {"at most 7"}));
}

TEST(AutoStart, AlignedChoosesItAndIsRefusedWithAnotherStart) {
  const LiveServer live;
  v1::RefineMapRequest request = RequestFor(SmallCreatures());
  request.set_aligned(true);
  EXPECT_EQ(Must(Refine(live.Connect(), SmallCreatures(), request)).summary.options().start(),
            v1::START_AUTO);
  request.mutable_options()->set_start(v1::START_GEODESIC);
  EXPECT_TRUE(Refused(Refine(live.Connect(), SmallCreatures(), request), {"aligned", "auto"}));
}

TEST(ReleasedOptions, KeepTheirMeaning) {
  const LiveServer live;
  const auto in_force = [&](const auto& set) {
    v1::RefineMapRequest request;
    set(*request.mutable_options());
    return Must(live.Connect().Refine(Sphere(0), Cube(), request)).summary.options();
  };
  EXPECT_EQ(in_force([](auto& o) { o.set_laplacian_weight(2); }).start(), v1::START_WKS);
  EXPECT_EQ(in_force([](auto& o) { o.set_last_basis_size(5); }).last_basis_size(), 5);
  EXPECT_EQ(in_force([](auto& o) { o.set_proxy_vertices(900); }).proxy_ratio(), 2);
  EXPECT_EQ(in_force([](auto& o) {
              o.set_basis_step(1);
              o.set_rounds_per_size(39);  // 1,989 rounds from 10 to 60
            }).rounds_per_size(),
            39);

  server::Config small;
  small.max_basis_size = 60;
  const RefineResult result =
      Must(Refine(LiveServer(small).Connect(), SmallCreatures(), RequestFor(SmallCreatures())));
  EXPECT_EQ(result.summary.options().last_basis_size(), 60);
}

}  // namespace
}  // namespace smoothmap::test
