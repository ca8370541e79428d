#include <cmath>

#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

class EachMethod : public testing::TestWithParam<size_t> {
 protected:
  static Method method() { return static_cast<Method>(GetParam()); }
};

INSTANTIATE_TEST_SUITE_P(Match, EachMethod, testing::Range<size_t>(0, kMethodNames.size()),
                         [](const auto& info) { return std::string(kMethodNames[info.param]); });

// The runner, and a turned, shuffled copy of it.
CreaturePair Twins() {
  const Mesh& mesh = SmallCreatures().meshes[kTarget];
  const std::vector<uint32_t> numbers = Shuffled(mesh.vertex_count(), 5);
  CreaturePair twins{{mesh, Renumbered(Moved(mesh, SomeRigidMotion()), numbers)}, {}, {}};
  for (uint32_t i = 0; i < numbers.size(); ++i) twins.truth.push_back({i, numbers[i]});
  for (const VertexPair& pair : SmallCreatures().landmarks)
    twins.landmarks.push_back(twins.truth[pair[kTarget]]);
  return twins;
}

TEST_P(EachMethod, MatchesAMeshToACopyOfItself) {
  LocalPair pair(Twins());
  const MatchResult result = pair.Run(pair.Request(method()));
  EXPECT_LT(pair.Score(result.maps).accuracy, 0.7);  // an edge is 2.7 long
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST_P(EachMethod, CoversMoreOfAnUnlikeCreatureThanItsStart) {
  LocalPair pair(SmallCreatures());
  MatchRequest request = pair.Request(method());
  const Scores refined = pair.Score(request);
  request.options.rounds_per_size = 0;
  EXPECT_GT(refined.coverage, 1.1 * pair.Score(request).coverage);
  EXPECT_LT(refined.accuracy, method() == Method::kIcp ? 20 : 12);  // ICP assumes an isometry
}

TEST_P(EachMethod, ShortensTheScheduleForTinyAndFlatMeshes) {
  for (const Mesh& mesh :
       {Cube(), Sheet(1), Sheet(4), Mesh{{0, 0, 0, 1, 0, 0, 0, 2, 0}, {0, 1, 2}}}) {
    LocalPair pair({{mesh, Sphere(1)}, {{0, 0}, {1, 1}, {2, 4}}, {{0, 0}}});
    MatchRequest request = pair.Request(method());
    request.outputs = {true, true, true};
    MatchObserver observer;
    size_t last_size = 0;
    observer.on_round = [&](const RoundReport& report) {
      last_size = report.basis_size;
      return OkStatus();
    };
    const MatchResult result = pair.Run(request, observer);
    EXPECT_EQ(last_size, mesh.vertex_count());
    EXPECT_TRUE(std::isfinite(pair.Score(result.maps).smoothness));
    EXPECT_TRUE(result.functional_maps[kSource].allFinite());
  }
}

TEST_P(EachMethod, GivesValidMapsAtTheEndsOfEveryWeightsRange) {
  LocalPair pair({{Sphere(1), Subdivided(Cube())}, {{0, 0}, {1, 1}, {2, 4}}, {{0, 0}}});
  for (const OptionSpec& spec : OptionSpecs()) {
    for (const double value : {spec.least, spec.greatest}) {
      MatchRequest request = pair.Request(method());
      if (spec.is_count() || !spec.applies(request.options)) continue;
      spec.Set(request.options, value);
      request.options.rounds_per_size = 1;
      request.outputs.precise = true;
      EXPECT_TRUE(std::isfinite(pair.Score(request).smoothness)) << spec.name << " " << value;
    }
  }
}

TEST(Match, OrientedBeatsThePapersMethodOnEveryMetricButSmoothness) {
  LocalPair pair(SmallCreatures());
  MatchRequest paper = pair.Request(Method::kRhm);
  paper.options.start = Start::kSpectral;
  const Scores theirs = pair.Score(paper);
  const Scores ours = pair.Score(pair.Request());
  EXPECT_LT(ours.accuracy, theirs.accuracy);
  EXPECT_LT(ours.bijectivity, theirs.bijectivity);
  EXPECT_GT(ours.coverage, theirs.coverage);
}

TEST(Match, MovingTurningScalingOrRenumberingLeavesTheMetricsAlike) {
  LocalPair plain(SmallCreatures());
  const Scores expected = plain.Score(plain.Request());
  std::vector<CreaturePair> variants(4, SmallCreatures());
  const Mesh& target = SmallCreatures().meshes[kTarget];
  variants[0].meshes[kTarget] = Moved(target, Eigen::Affine3d(Eigen::Translation3d(1e5, -3e4, 7)));
  variants[1].meshes[kTarget] = Moved(target, SomeRigidMotion());
  variants[2].meshes[kTarget] = Moved(target, Eigen::Affine3d(Eigen::Scaling(1e-6)));
  const std::vector<uint32_t> numbers = Shuffled(target.vertex_count(), 9);
  variants[3].meshes[kTarget] = Renumbered(target, numbers);
  for (auto* pairs : {&variants[3].landmarks, &variants[3].truth}) {
    for (VertexPair& pair : *pairs) pair[kTarget] = numbers[pair[kTarget]];
  }
  for (const CreaturePair& variant : variants) {
    LocalPair pair(variant);
    const Scores scores = pair.Score(pair.Request());
    EXPECT_NEAR(scores.accuracy, expected.accuracy, 0.02 * expected.accuracy);
    EXPECT_NEAR(scores.bijectivity, expected.bijectivity, 0.05 * expected.bijectivity);
    EXPECT_NEAR(scores.smoothness, expected.smoothness, 0.02 * expected.smoothness);
    EXPECT_NEAR(scores.coverage, expected.coverage, 0.02 * expected.coverage);
  }
}

TEST(Match, StartsFromEitherMapOrFromAFunctionalMap) {
  LocalPair pair(SmallCreatures());
  MatchRequest first = pair.Request();
  first.outputs.functional_maps = true;
  const MatchResult result = pair.Run(first);
  std::vector<MatchRequest> restarts(4);
  restarts[0].initial_maps[kSource] = result.maps[kSource];
  restarts[1].initial_maps[kTarget] = result.maps[kTarget];
  restarts[2].initial_maps = {result.maps[kSource], result.maps[kTarget]};
  restarts[3].functional_map = result.functional_maps[kSource].topLeftCorner(30, 25);
  for (const MatchRequest& restart : restarts) {
    EXPECT_LT(pair.Score(restart).accuracy, 1.3 * pair.Score(result.maps).accuracy);
  }
}

TEST(Match, NeedsNoLandmarksForAnIsometry) {
  LocalPair pair(Twins());
  for (const Start start : {Start::kWaveKernel, Start::kHeatKernel}) {
    MatchRequest request;
    request.options.start = start;
    EXPECT_LT(pair.Score(request).accuracy, 0.7) << NameOf(start);
  }
}

TEST(Match, TheOrientationTermRefusesAMirrorImage) {
  CreaturePair mirrored = Twins();
  mirrored.meshes[kTarget] =
      Moved(mirrored.meshes[kTarget], Eigen::Affine3d(Eigen::Scaling(-1.0, 1.0, 1.0)));
  LocalPair pair(mirrored);
  MatchRequest request;
  request.options.start = Start::kWaveKernel;
  request.options.rounds_per_size = 0;
  EXPECT_GT(pair.Score(request).accuracy, 10);  // left and right change places
  request.options.orientation_weight = 0;
  EXPECT_LT(pair.Score(request).accuracy, 1);
}

TEST(Match, EachOptionalTermOfDiscreteHasAnEffectAndKeepsAnIsometry) {
  LocalPair unlike(SmallCreatures());
  LocalPair twins(Twins());
  const VertexMap plain = unlike.Run(unlike.Request(Method::kDiscrete)).maps[kSource].vertices;
  for (const auto weight : {&RefineOptions::conformal_weight, &RefineOptions::descriptor_weight,
                            &RefineOptions::spectral_weight}) {
    MatchRequest request = unlike.Request(Method::kDiscrete);
    request.options.*weight = 1;
    EXPECT_NE(unlike.Run(request).maps[kSource].vertices, plain);
    request.landmarks = twins.Request().landmarks;
    EXPECT_LT(twins.Score(request).accuracy, 0.1);
  }
}

TEST(Match, ManyLandmarksHelp) {
  LocalPair pair(SmallCreatures());
  MatchRequest request = pair.Request();
  const double with_five = pair.Score(request).accuracy;
  request.landmarks->clear();
  for (size_t i = 0; i < SmallCreatures().truth.size(); i += 23)
    request.landmarks->push_back(SmallCreatures().truth[i]);
  const MatchResult result = pair.Run(request);
  EXPECT_LT(pair.Score(result.maps).accuracy, with_five);
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST(Match, PreciseMapsAreSmootherAndAsAccurate) {
  LocalPair pair(SmallCreatures());
  MatchRequest request = pair.Request();
  const Scores on_vertices = pair.Score(request);
  request.outputs.precise = true;
  const MatchResult result = pair.Run(request);
  const Scores on_faces = pair.Score(result.maps);
  EXPECT_LT(on_faces.smoothness, 0.85 * on_vertices.smoothness);
  EXPECT_LT(on_faces.accuracy, 1.01 * on_vertices.accuracy);
  const PointMap& map = result.maps[kSource];
  for (size_t i = 0; i < map.size(); ++i) {
    const FacePoint& point = map.points[i];
    ASSERT_EQ(FaceIn(SmallCreatures().meshes[kTarget], point.face)[point.HeaviestCorner()],
              map.vertices[i]);
  }
}

TEST(Schedule, IsThePapersForItsMethods) {
  const std::vector<ScheduledRound> rounds = Schedule(RefineOptions::Preset(Method::kDirichlet));
  ASSERT_EQ(rounds.size(), 55);
  EXPECT_EQ(rounds[4].basis_size, 10);
  EXPECT_EQ(rounds[5].basis_size, 15);
  EXPECT_EQ(rounds[54].basis_size, 60);
  EXPECT_DOUBLE_EQ(rounds[0].gamma, 0.15);
  EXPECT_DOUBLE_EQ(rounds[25].gamma, 0.15 * std::sqrt(10));
  EXPECT_DOUBLE_EQ(rounds[54].gamma, 1.5);
  EXPECT_EQ(Schedule(RefineOptions::Preset(Method::kZoomOut)).size(), 17);
}

}  // namespace
}  // namespace smoothmap::test
