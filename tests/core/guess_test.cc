#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/solve/start/symmetry.h"
#include "core/solve/start/tips.h"
#include "core/surface/proxy/sketch.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

MatchRequest Unaided(Method method = Method::kOriented) {
  MatchRequest request;
  request.options = RefineOptions::Preset(method);
  request.options.start = Start::kAuto;
  return request;
}

// A half turn about any axis takes it onto itself, so there are four right answers.
Mesh Brick() { return Ellipsoid(Vec3::Zero(), {3, 1.7, 1}); }

// The mean distance in space between two maps' images on `target`.
double GapOn(const Mesh& target, const VertexMap& a, const VertexMap& b) {
  double sum = 0;
  for (size_t i = 0; i < a.size(); ++i)
    sum += (PositionIn(target, a[i]) - PositionIn(target, b[i])).norm();
  return sum / static_cast<double>(a.size());
}

TEST(Curvature, BandsVanishWhereItIsConstantAndPeakOnABump) {
  const LocalMesh plane(Sheet(40));
  const Curvature& flat = *Must(CurvatureOf(plane.shape));
  for (size_t i = 0; i < plane.surface().size(); ++i)
    ASSERT_LT(Eigen::Vector4f(flat.bands.Row(i)).norm(), 1e-6);

  Mesh bumped = Sphere(4);
  const Vec3 pole = PositionIn(bumped, 0);
  for (size_t i = 0; i < bumped.vertex_count(); ++i) {
    const double height = 0.2 * std::exp(-(PositionIn(bumped, i) - pole).squaredNorm() / 0.03);
    Vec3::Map(&bumped.positions[3 * i]) *= 1 + height;
  }
  const LocalMesh ball(bumped);
  const Curvature& round = *Must(CurvatureOf(ball.shape));
  const uint32_t top = ball.repaired.surface_vertex[0];
  EXPECT_GT(Eigen::Vector4f(round.bands.Row(top)).minCoeff(), 1);
  EXPECT_EQ(std::ranges::max_element(round.bulge) - round.bulge.begin(), top);
}

TEST(Tips, AreTheHeadHandsAndFeet) {
  for (const size_t side : {kSource, kTarget}) {
    const LocalMesh mesh(SmallCreatures().meshes[side]);
    const Tips& found = *Must(Tips::Of(mesh.shape));
    for (const VertexPair& landmark : SmallCreatures().landmarks) {
      const uint32_t vertex = mesh.repaired.surface_vertex[landmark[side]];
      EXPECT_TRUE(std::ranges::any_of(found.tips, [&](const Tips::Tip& tip) {
        return tip.field.distance[vertex] < 0.15;
      })) << landmark[side];
    }
  }
}

TEST(Symmetry, ExchangesTheHandsAndFeetAndTellsAMapThatBreaksIt) {
  const LocalMesh ape(SmallCreatures().meshes[kSource]);
  const Sketch sketch = Must(Sketch::Of(ape.shape, 30));
  const Symmetry* symmetry = Must(Symmetry::Of(sketch.side));
  ASSERT_FALSE(symmetry->mirror.empty());
  std::vector<uint32_t> tips;
  for (const VertexPair& pair : SmallCreatures().landmarks)
    tips.push_back(sketch.level.VertexOf(ape.repaired.surface_vertex[pair[kSource]]));
  const std::vector<Vec3>& places = sketch.side.surface().positions;
  for (const auto& [one, other] : {std::pair(0, 0), {1, 2}, {2, 1}, {3, 4}, {4, 3}})
    EXPECT_LT((places[symmetry->mirror[tips[one]]] - places[tips[other]]).norm(), 0.1) << one;

  const Both<Side> sides = {sketch.side, sketch.side};
  VertexMap map = Iota(places.size());
  EXPECT_EQ(MeanAsymmetry(sides, {symmetry, symmetry}, {map, map}), 0);
  for (uint32_t& vertex : map)
    vertex = (places[vertex] - places[tips[1]]).norm() < 0.3 ? tips[3] : vertex;
  EXPECT_GT(MeanAsymmetry(sides, {symmetry, symmetry}, {map, map}), 0.04);
}

TEST(AutoStart, DoesAsWellAsLandmarksForEachKindOfMethod) {
  LocalPair pair(SmallCreatures());
  for (const Method method : {Method::kOriented, Method::kRhm, Method::kZoomOut}) {
    EXPECT_LT(pair.Score(Unaided(method)).accuracy, 1.2 * pair.Score(pair.Request(method)).accuracy)
        << NameOf(method);
  }
}

TEST(AutoStart, DoesNotDependOnHowAMeshIsTurned) {
  const VertexMap expected = LocalPair(SmallCreatures()).Run(Unaided()).maps[kSource].vertices;
  const Mesh& target = SmallCreatures().meshes[kTarget];
  for (const Vec3& axis : {Vec3(0, 1, 0), Vec3(1, 0, 0), Vec3(1, 2, -3)}) {
    CreaturePair turned = SmallCreatures();
    turned.meshes[kTarget] =
        Moved(target, Eigen::Affine3d(Eigen::AngleAxisd(std::numbers::pi, axis.normalized())));
    EXPECT_LT(GapOn(target, LocalPair(turned).Run(Unaided()).maps[kSource].vertices, expected),
              0.01);
  }
}

TEST(AutoStart, ASymmetricShapeIsAmbiguousAndItsRunnerUpsAreItsOtherSymmetries) {
  const Mesh brick = Brick();
  MatchRequest request = Unaided();
  request.outputs.runner_ups = 3;
  const MatchResult result = LocalPair({{brick, brick}, {}, {}}).Run(request);
  EXPECT_LT(result.margin.value_or(2), 1.05);
  EXPECT_TRUE(WarnsOf(result, Warning::Kind::kAmbiguous, "a landmark near source vertex"));
  ASSERT_EQ(result.runner_ups.size(), 3);
  for (const Vec3& signs : {Vec3(1, 1, 1), Vec3(1, -1, -1), Vec3(-1, 1, -1), Vec3(-1, -1, 1)}) {
    const auto is_that_turn = [&](const Answer& answer) {
      return std::ranges::all_of(Iota(brick.vertex_count()), [&](uint32_t i) {
        const Vec3 image = PositionIn(brick, answer.maps[kSource].vertices[i]);
        return (image - signs.cwiseProduct(PositionIn(brick, i))).norm() < 0.6;
      });
    };
    EXPECT_EQ(is_that_turn(result) + std::ranges::count_if(result.runner_ups, is_that_turn), 1)
        << signs.transpose();
  }
}

TEST(AutoStart, OneLandmarkOrAlignmentSettlesASymmetricShape) {
  const Mesh brick = Brick();
  const VertexMap identity = Iota(brick.vertex_count());
  const auto nearest = [&](const Vec3& place) {
    return std::ranges::min(identity, {},
                            [&](uint32_t i) { return (PositionIn(brick, i) - place).norm(); });
  };
  LocalPair pair({{brick, brick}, {}, {}});
  MatchRequest aligned = Unaided();
  aligned.aligned = true;
  const MatchResult upright = pair.Run(aligned);
  EXPECT_LT(GapOn(brick, upright.maps[kSource].vertices, identity), 0.05);
  EXPECT_THAT(upright.warnings, IsEmpty());

  VertexMap half_turn;
  for (const uint32_t i : identity)
    half_turn.push_back(nearest(PositionIn(brick, i).cwiseProduct(Vec3(-1, 1, -1))));
  const uint32_t corner = nearest({1.7, 1, 0.6});
  MatchRequest hinted = Unaided();
  hinted.landmarks = {{corner, half_turn[corner]}};
  const MatchResult turned = pair.Run(hinted);
  EXPECT_LT(GapOn(brick, turned.maps[kSource].vertices, half_turn), 0.05);
  EXPECT_THAT(turned.warnings, IsEmpty());
}

TEST(AutoStart, WarnsIfMeshesThatAreSaidToBeAlignedFaceApart) {
  CreaturePair apart = SmallCreatures();
  apart.meshes[kTarget] = Moved(
      apart.meshes[kSource], Eigen::Affine3d(Eigen::AngleAxisd(std::numbers::pi, Vec3::UnitY())));
  MatchRequest request = Unaided();
  request.aligned = true;
  EXPECT_TRUE(WarnsOf(LocalPair(apart).Run(request), Warning::Kind::kPoorMap, "face alike?"));
}

TEST(AutoStart, TheImpliedLandmarksLieOnTheMapAndGiveItAgain) {
  LocalPair pair(SmallCreatures());
  const MatchResult found = pair.Run(Unaided());
  ASSERT_GE(found.implied_landmarks.size(), 5);
  for (const auto& [source, target] : found.implied_landmarks)
    EXPECT_EQ(found.maps[kSource].vertices[source], target);
  MatchRequest request = pair.Request();
  request.landmarks = found.implied_landmarks;
  const MatchResult again = pair.Run(request);
  EXPECT_FALSE(again.margin.has_value());
  EXPECT_LT(pair.Score(again.maps).accuracy, 1.25 * pair.Score(found.maps).accuracy);
}

TEST(AutoStart, GivesValidMapsForTinyAndFlatMeshes) {
  for (const Mesh& mesh :
       {Cube(), Sheet(1), Sheet(6), Sphere(2), Mesh{{0, 0, 0, 1, 0, 0, 0, 2, 0}, {0, 1, 2}}}) {
    for (const Mesh& other : {mesh, Sphere(1)}) {
      LocalPair pair({{mesh, other}, {}, {{0, 0}}});
      MatchRequest request = Unaided();
      request.outputs = {true, true, true, 2};
      request.aligned = other.vertex_count() == mesh.vertex_count();
      const MatchResult result = pair.Run(request);
      EXPECT_TRUE(std::isfinite(pair.Score(result.maps).smoothness));
      EXPECT_TRUE(std::isfinite(result.margin.value_or(1)));
      EXPECT_THAT(result.confidence[kSource],
                  testing::Each(testing::AllOf(testing::Ge(0), testing::Le(1))));
    }
  }
}

TEST(Sketch, TheEarlyRoundsRunOnItUnlessProxiesAreOff) {
  const LocalMesh mesh(MakeCreatures(4000).meshes[kSource]);
  EXPECT_NEAR(Must(Sketch::Of(mesh.shape, 30)).side.size(), 1000, 50);
  RefineOptions options = RefineOptions::Preset(Method::kOriented);
  EXPECT_EQ(std::ranges::count(Schedule(options), false, &ScheduledRound::on_sketches), 12);
  options.proxy_vertices = 0;
  EXPECT_EQ(std::ranges::count(Schedule(options), true, &ScheduledRound::on_sketches), 0);
}

}  // namespace
}  // namespace smoothmap::test
