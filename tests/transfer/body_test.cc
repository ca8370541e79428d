#include <gmock/gmock.h>

#include <numbers>
#include <random>

#include "examples/creatures/creatures.h"
#include "tests/support/local_core.h"
#include "tests/support/meshes.h"
#include "transfer/body/line.h"
#include "transfer/limbs/puppet.h"

namespace smoothmap::test {
namespace {

Body BodyOf(const Mesh& mesh) {
  return Must(Body::Of(Must(Outline::Of(mesh, {})).value(), {})).value();
}

TEST(Solid, ABallsDepthIsTheDistanceToItsSkin) {
  const Body ball = BodyOf(Sphere(4));
  const double radius = 0.5 / std::sqrt(3);
  std::mt19937 random(1);
  std::uniform_real_distribution<double> within(-radius, radius);
  for (int trial = 0; trial < 500; ++trial) {
    const Vec3 place{within(random), within(random), within(random)};
    EXPECT_NEAR(ball.solid.At(place).depth(), std::max(radius - place.norm(), 0.0),
                2 * Solid::kVoxel);
  }
  // A ball in a box of twice its width.
  EXPECT_NEAR(ball.solid.At(Vec3(0, 0, 0)).fill(), std::numbers::pi / 48, 0.01);
}

TEST(Solid, TurnedItHasTheSameCellsInTheTurnedPlaces) {
  const Body ape = BodyOf(SmallCreatures().meshes[kSource]);
  const Eigen::Matrix3d turn{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}};
  const Body turned = ape.Turned(turn * QuarterTurns(2));
  for (const SkinSample& sample : ape.First(500)) {
    const Vec3 place = sample.place - 0.02 * sample.normal;
    const Solid::Cell cell = ape.solid.At(place);
    ASSERT_TRUE(cell.inside());
    EXPECT_EQ(turned.solid.At(Vec3(turn * QuarterTurns(2) * place)).quarters, cell.quarters);
  }
}

TEST(Outline, FindsTheMirrorPlaneBesideAProp) {
  const Vec3 shift(3, -1, 2);
  const Mesh held =
      Joined(SmallCreatures().meshes[kSource], Ellipsoid({0.95, -0.3, 0.3}, {0.2, 0.03, 0.03}));
  const Outline outline =
      Must(Outline::Of(Moved(held, Eigen::Affine3d(Eigen::Translation3d(shift))), {})).value();
  EXPECT_NEAR((outline.from_given * shift).x(), 0, 0.002);
  EXPECT_GT(outline.symmetry.x(), 0.9);
  EXPECT_LT(outline.symmetry.y(), 0.5);
}

TEST(Line, GoesOnStraightBeforeItsStartAndStopsAtItsEnd) {
  const Line line = {{0, 0, 0}, {3, 0, 0}, {3, 4, 0}};
  EXPECT_EQ(LengthOf(line), 7);
  EXPECT_EQ(PointAlong(line, -1), Vec3(-1, 0, 0));
  EXPECT_EQ(PointAlong(line, 5), Vec3(3, 2, 0));
  EXPECT_EQ(PointAlong(line, 9), Vec3(3, 4, 0));
  EXPECT_EQ(AlongTo(line, {5, 1, 1}), 4);
}

// Turned about y by so many right angles.
Figure ApeFigure(const CreatureRig& rig, int quarters) {
  const Eigen::Affine3d turn(QuarterTurns(quarters));
  std::vector<Joint> joints;
  for (const auto& [name, parent, place] : rig.joints)
    joints.push_back({static_cast<uint32_t>(parent), turn * place});
  return Must(Figure::Of(Moved(SmallCreatures().meshes[kSource], turn), joints, rig.skin, {}))
      .value();
}

TEST(Figure, TellsLimbsByTheirSkinHoweverTheSourceFaces) {
  const CreatureRig rig = MakeRig(SmallCreatures(), kSource);
  for (int quarters = 0; quarters < 4; ++quarters) {
    const Figure figure = ApeFigure(rig, quarters);
    std::vector<std::string> found;
    for (const Limb& limb : figure.limbs) {
      if (limb.kind != Limb::kTail)
        found.push_back(figure.NameOf(limb) + " at " + rig.joints[limb.chain[0]].name);
    }
    EXPECT_THAT(found, testing::UnorderedElementsAre(
                           "left leg at left_thigh", "right leg at right_thigh",
                           "left arm at left_arm", "right arm at right_arm", "head at neck"))
        << quarters;
  }
}

TEST(Puppet, ABuildThatIsScaledAndShiftedDoesTheSameToTheSkin) {
  const Figure figure = ApeFigure(MakeRig(SmallCreatures(), kSource), 0);
  const Puppet puppet(figure);
  const Vec3 shift(0.3, -0.2, 0.1);
  Build build = puppet.Rest();
  build.numbers *= 1.7;
  for (size_t pivot = 0; pivot < puppet.pivots().size(); ++pivot) build.place(pivot) += shift;
  puppet.SetTurns(build);
  for (size_t s = 0; s < 500; ++s) {
    const Vec3& place = figure.body.skin[s].place;
    const Vec3 moved = puppet.Place(puppet.Bind(place, figure.tree.weights()[s]), build);
    EXPECT_LT((moved - (1.7 * place + shift)).norm(), 1e-4);
  }
}

}  // namespace
}  // namespace smoothmap::test
