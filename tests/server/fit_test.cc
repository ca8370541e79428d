#include <cmath>

#include "tests/support/half_body.h"
#include "tests/support/live_server.h"
#include "tests/support/matchers.h"

namespace smoothmap::test {
namespace {

v1::RefineMapRequest PartialRequest(const CreaturePair& pair) {
  v1::RefineMapRequest request = RequestFor(pair);
  request.mutable_fit()->set_partial(v1::PARTIAL_TARGET);
  request.mutable_fit()->set_return_positions(true);
  return request;
}

std::vector<Vec3> PlacesOf(const RefineResult& result) {
  std::vector<Vec3> places(result.positions.size() / 3);
  for (size_t i = 0; i < places.size(); ++i) places[i] = Vec3(&result.positions[3 * i]);
  return places;
}

TEST(FitCall, StreamsItsRoundsAndStopsInAnyOfThem) {
  const LiveServer live;
  const HalfBody body;
  for (const uint32_t last : {2, 99}) {
    std::vector<uint32_t> rounds;
    const auto on_progress = [&](const v1::Progress& progress) {
      if (progress.stage() == v1::STAGE_FIT && progress.has_round())
        rounds.push_back(progress.round().number());
      return rounds.size() < last;
    };
    const auto result = Refine(live.Connect(), body.pair, PartialRequest(body.pair), on_progress);
    if (last == 2) {
      EXPECT_TRUE(Fails(result.status(), absl::StatusCode::kCancelled));
      continue;
    }
    EXPECT_EQ(rounds.size(), 27);
    EXPECT_EQ(rounds.back(), 27);
    EXPECT_LT(std::ranges::max(body.Errors(PlacesOf(Must(result)))), 1e-4);
  }
}

TEST(FitCall, GivesTheSameBytesOnAnyNumberOfThreadsInManyChunks) {
  const HalfBody body(6, Subdivided(Subdivided(MakeCreatures(3000).meshes[kSource])));
  v1::RefineMapRequest request = PartialRequest(body.pair);
  request.set_precise(true);
  std::vector<RefineResult> results;
  for (const size_t threads : {1, 7}) {
    server::Config config;
    config.threads = threads;
    results.push_back(Must(Refine(LiveServer(config).Connect(), body.pair, request)));
  }
  EXPECT_EQ(results[0].positions.size(), body.pair.meshes[kSource].positions.size());
  EXPECT_EQ(results[0].reverse_matched.size(), body.homes.size());
  EXPECT_EQ(MapBytes(results[0]), MapBytes(results[1]));
  EXPECT_EQ(results[0].positions, results[1].positions);
  EXPECT_EQ(results[0].forward_matched, results[1].forward_matched);
}

TEST(FitCall, FitsAScanInPiecesAndACloudThroughTheirHulls) {
  const LiveServer live;
  for (const bool cloud : {false, true}) {
    HalfBody body(8, MakeCreatures(6000).meshes[kSource]);
    Mesh& scan = body.pair.meshes[kTarget];
    std::vector<uint32_t> homes;
    if (cloud) {
      homes = Iota(scan.vertex_count());
      scan.triangles.clear();
    } else {
      scan = Sliced(scan, 4, homes);
    }
    for (VertexPair& landmark : body.pair.landmarks)
      landmark[kTarget] = std::ranges::find(homes, landmark[kTarget]) - homes.begin();
    const RefineResult result = Must(Refine(live.Connect(), body.pair, PartialRequest(body.pair)));
    EXPECT_GT(result.summary.target_hull_vertices(), 0);
    const std::vector<Vec3> places = PlacesOf(result);
    const std::vector<double> errors = body.Errors(places);
    double sum = 0;
    for (const uint32_t i : body.homes) sum += errors[i];
    EXPECT_LT(sum / static_cast<double>(body.homes.size()), 0.015) << cloud;
    EXPECT_GT(std::ranges::count(result.reverse_matched, true), scan.vertex_count() * 9 / 10);
    for (const auto& [i, j] : body.pair.landmarks)
      EXPECT_LT((places[i] - PositionIn(scan, j)).norm(), 1e-3) << cloud;
  }
}

TEST(FitCall, RefusesWithTheReason) {
  const LiveServer live;
  const HalfBody body;
  const auto refused = [&](const auto& spoil, const std::vector<std::string>& words,
                           const CreaturePair& pair) {
    v1::RefineMapRequest request = PartialRequest(pair);
    spoil(request, *request.mutable_fit());
    return Refused(Refine(live.Connect(), pair, request), words);
  };
  const auto as_is = [](auto& /*request*/, auto& /*fit*/) {};
  CreaturePair few = body.pair;
  few.landmarks.resize(2);
  EXPECT_TRUE(refused(as_is, {"2 pairs", "at least 3", "scale"}, few));
  few.landmarks.clear();
  for (const uint32_t j : FaceIn(few.meshes[kTarget], 9))
    few.landmarks.push_back({body.homes[j], j});
  EXPECT_TRUE(refused(as_is, {"scale", "spread them out"}, few));

  const CreaturePair& pair = body.pair;
  EXPECT_TRUE(refused([](auto&, auto& fit) { fit.set_partial(v1::Partial(9)); },
                      {"fit.partial is 9"}, pair));
  EXPECT_TRUE(refused([](auto&, auto& fit) { fit.add_source_places(1); },
                      {"fit.source_places", "3 a landmark"}, pair));
  EXPECT_TRUE(refused([](auto&, auto& fit) { fit.mutable_target_places()->Resize(3, 0); },
                      {"fit.target_places has 1", "6"}, pair));
  EXPECT_TRUE(refused([](auto&, auto& fit) { fit.mutable_target_places()->Resize(18, NAN); },
                      {"landmark 0", "finite"}, pair));
  EXPECT_TRUE(refused([](auto&, auto& fit) { fit.add_target_mask(99999); },
                      {"fit.target_mask[0] is 99999"}, pair));
  EXPECT_TRUE(refused(
      [&](auto&, auto& fit) {
        for (uint32_t j = 0; j < body.homes.size(); ++j) fit.add_target_mask(j);
      },
      {"whole surface"}, pair));
  EXPECT_TRUE(refused([](auto& request, auto&) { request.set_aligned(true); },
                      {"partial", "aligned"}, pair));
  EXPECT_TRUE(refused([](auto& request, auto&) { request.set_return_functional_maps(true); },
                      {"return_functional_maps"}, pair));
}

}  // namespace
}  // namespace smoothmap::test
