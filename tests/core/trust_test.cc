#include <numeric>

#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

double MeanOf(const std::vector<float>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

TEST(Trust, GoodLandmarksGiveNoWarningAndASwapGivesOneAndLowersConfidence) {
  LocalPair pair(SmallCreatures());
  MatchRequest request = pair.Request();
  request.outputs.confidence = true;
  const MatchResult good = pair.Run(request);
  EXPECT_THAT(good.warnings, IsEmpty());
  for (const size_t hand : {1, 2}) {
    for (const size_t foot : {3, 4}) {
      MatchRequest swapped = request;
      std::swap((*swapped.landmarks)[hand][kTarget], (*swapped.landmarks)[foot][kTarget]);
      const MatchResult bad = pair.Run(swapped);
      ASSERT_FALSE(bad.warnings.empty());
      EXPECT_EQ(bad.warnings[0].kind, Warning::Kind::kInconsistentLandmarks);
      EXPECT_THAT(bad.warnings[0].landmarks, testing::Contains(testing::AnyOf(hand, foot)));
      EXPECT_LT(MeanOf(bad.confidence[kSource]), 0.85 * MeanOf(good.confidence[kSource]));
    }
  }
}

TEST(Trust, NamesOneMisplacedLandmarkAmongMany) {
  const CreaturePair& creatures = SmallCreatures();
  LocalPair pair(creatures);
  MatchRequest request = pair.Request();
  request.landmarks->clear();
  for (size_t i = 7; i < creatures.truth.size(); i += 101)
    request.landmarks->push_back(creatures.truth[i]);
  request.landmarks->push_back({creatures.landmarks[0][kSource], creatures.landmarks[3][kTarget]});
  const MatchResult result = pair.Run(request);
  ASSERT_FALSE(result.warnings.empty());
  EXPECT_THAT(result.warnings[0].landmarks, ElementsAre(request.landmarks->size() - 1));
}

TEST(Trust, ConfidenceFallsWhereAMapIsSpoiltAndTheMapIsFlagged) {
  const Mesh& mesh = SmallCreatures().meshes[kSource];
  LocalPair pair({{mesh, mesh}, {}, {}});
  VertexMap spoilt = Shuffled(mesh.vertex_count(), 1);
  for (uint32_t i = 0; i < spoilt.size(); ++i) {
    if (PositionIn(mesh, i).y() > -0.2) spoilt[i] = i;
  }
  MatchRequest request;
  request.initial_maps = {PointMap{spoilt, {}}, PointMap{Iota(spoilt.size()), {}}};
  request.options.rounds_per_size = 0;
  request.outputs.confidence = true;
  const MatchResult result = pair.Run(request);
  ASSERT_EQ(result.warnings.size(), 1);
  EXPECT_EQ(result.warnings[0].kind, Warning::Kind::kPoorMap);
  ASSERT_FALSE(result.warnings[0].vertices[kSource].empty());
  for (const uint32_t spot : result.warnings[0].vertices[kSource]) EXPECT_NE(spoilt[spot], spot);
  EXPECT_GT(result.confidence[kSource][SmallCreatures().landmarks[0][kSource]], 0.8);   // the head
  EXPECT_LT(result.confidence[kSource][SmallCreatures().landmarks[3][kSource]], 0.05);  // a foot
}

TEST(Trust, ASmoothMapThatIsTurnedAroundIsFlaggedFromLandmarksAndFromASavedMap) {
  CreaturePair apes{{SmallCreatures().meshes[kSource], SmallCreatures().meshes[kSource]}, {}, {}};
  for (const VertexPair& landmark : SmallCreatures().landmarks)
    apes.landmarks.push_back({landmark[kSource], landmark[kSource]});
  apes.truth = apes.landmarks;
  LocalPair pair(apes);
  MatchRequest request = pair.Request();
  for (const size_t left : {1, 3})
    std::swap((*request.landmarks)[left][kTarget], (*request.landmarks)[left + 1][kTarget]);
  const MatchResult turned = pair.Run(request);
  ASSERT_GT(pair.Score(turned.maps).accuracy, 20);
  MatchRequest again;
  again.initial_maps[kSource] = turned.maps[kSource];
  for (const MatchResult& result : {turned, pair.Run(again)}) {
    ASSERT_FALSE(result.warnings.empty());
    EXPECT_THAT(result.warnings.back().message, HasSubstr("turned around"));
  }
}

TEST(Trust, WarnsOfALargeLoosePart) {
  const Mesh two =
      Joined(Sphere(2), Moved(Sphere(1), Eigen::Affine3d(Eigen::Translation3d(3, 0, 0))));
  LocalPair pair({{two, Sphere(2)}, {{0, 0}, {1, 1}, {4, 4}}, {}});
  const MatchResult result = pair.Run(pair.Request());
  ASSERT_FALSE(result.warnings.empty());
  EXPECT_EQ(result.warnings[0].kind, Warning::Kind::kLooseParts);
}

}  // namespace
}  // namespace smoothmap::test
