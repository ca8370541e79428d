
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"
#include "transfer/looks/uvs.h"
#include "transfer/morphs/offsets.h"
#include "transfer/rig/skeleton.h"

namespace smoothmap::test {
namespace {

IndexLists TrianglesOf(const Mesh& mesh) {
  IndexLists polygons{Iota(mesh.triangle_count() + 1), mesh.triangles};
  for (uint32_t& start : polygons.starts) start *= 3;
  return polygons;
}

// Between two Sheets of any resolution, each vertex to the point with the same x and y.
PointMap StraightDown(const Mesh& from, uint32_t to_cells) {
  PointMap map;
  for (size_t i = 0; i < from.vertex_count(); ++i) {
    const Eigen::Array2f place = to_cells * PositionIn(from, i).head<2>().cast<float>();
    const Eigen::Array2f cell = place.floor().min(static_cast<float>(to_cells - 1));
    const float x = place[0] - cell[0];
    const float y = place[1] - cell[1];
    const uint32_t face =
        2 * (static_cast<uint32_t>(cell[1]) * to_cells + static_cast<uint32_t>(cell[0]));
    map.points.push_back(y > x ? FacePoint{face, {x, y - x, 1 - y}}
                               : FacePoint{face + 1, {y, 1 - x, x - y}});
  }
  return map;
}

TEST(Transfer, InterpolatesALinearFunctionExactlyFromEitherMap) {
  const Mesh coarse = Sheet(4);
  const Mesh fine = Sheet(13);
  const std::vector<float> values(coarse.positions.begin(), coarse.positions.end());
  for (const Both<PointMap>& maps :
       {Both<PointMap>{StraightDown(coarse, 13), {}}, {{{}, StraightDown(fine, 4)}}}) {
    const auto link = Must(Correspondence::Of({&coarse, &fine}, maps));
    EXPECT_THAT(link.Pull(values, 3), testing::Pointwise(testing::FloatNear(1e-5), fine.positions));
  }
}

TEST(Transfer, NoFaceSpansASeamAndAwayFromItUvsAreExact) {
  // The right half of the source lies far off in the atlas, and has another material.
  const Mesh source = Sheet(4);
  const Mesh target = Sheet(13);
  std::vector<Uv> uvs;
  std::vector<uint32_t> materials;
  for (size_t f = 0; f < source.triangle_count(); ++f) {
    materials.push_back(f / 2 % 4 >= 2 ? 1 : 0);
    for (const uint32_t vertex : FaceIn(source, f)) {
      const Eigen::Vector3f p = PositionIn(source, vertex).cast<float>();
      uvs.push_back({p.x() + 5.0F * materials.back(), p.y()});
    }
  }
  const auto link = Must(Correspondence::Of({&source, &target}, {{{}, StraightDown(target, 4)}}));
  const TransferredUvs result = Must(UvTransfer(link, uvs, materials).Onto(TrianglesOf(target)));
  for (size_t corner = 0; corner < target.triangles.size(); ++corner) {
    const Vec3 p = PositionIn(target, target.triangles[corner]);
    const double u =
        result.materials[corner / 3] == 1 ? std::max(p.x(), 0.5) + 5 : std::min(p.x(), 0.5);
    EXPECT_NEAR(result.corner_uvs[corner][0], u, 1e-5);
    EXPECT_NEAR(result.corner_uvs[corner][1], p.y(), 1e-5);
    if (std::abs(p.x() - 0.5) > 0.1) {
      EXPECT_EQ(result.materials[corner / 3], p.x() > 0.5 ? 1 : 0);
    }
  }
}

TEST(Transfer, KeepsTheFourHeaviestJointsSummingToOne) {
  const SkinWeights weights =
      StrongestFour({{7, 0.125}, {1, 0.1875}, {2, 0.0625}, {7, 0.25}, {3, 0.125}, {4, 0.03125}});
  EXPECT_THAT(weights, ElementsAre(testing::FieldsAre(7, 0.5), testing::FieldsAre(1, 0.25),
                                   testing::FieldsAre(3, testing::FloatEq(1.0 / 6)),
                                   testing::FieldsAre(2, testing::FloatEq(1.0 / 12))));
  EXPECT_THAT(StrongestFour({{5, 0.25}, {6, 0}})[1], testing::FieldsAre(0, 0));
}

Correspondence Identity(const Mesh& source, const Mesh& target) {
  return Must(
      Correspondence::Of({&source, &target}, {PointMap{Iota(source.vertex_count()), {}}, {}}));
}

Mesh Ball(const Vec3& centre, double radius, int subdivisions = 1) {
  return Moved(Sphere(subdivisions), Eigen::Translation3d(centre) * Eigen::Scaling(radius));
}

// The larger is smoothed on a proxy.
TEST(Transfer, ASimilarityCarriesMorphsJointsAndLoosePartsExactly) {
  const Eigen::Affine3d motion = SomeRigidMotion() * Eigen::Scaling(2.5);
  for (const int subdivisions : {2, 6}) {
    const Mesh source = Joined(Sphere(subdivisions), Ball({0.7, 0.7, 0.2}, 0.05));
    const Mesh target = Moved(source, motion);
    const Correspondence link = Identity(source, target);
    SparseRows offsets;
    for (uint32_t i = 0; i < source.vertex_count(); ++i)
      offsets.AddOffset(i, PositionIn(source, i));
    const SparseRows carried = OffsetTransfer(link).Carry(offsets);
    ASSERT_EQ(carried.vertices, offsets.vertices);
    std::vector<SkinWeights> skin;
    for (size_t i = 0; i < source.vertex_count(); ++i) {
      ASSERT_LT((link.motion().places[i] - PositionIn(target, i)).norm(), 1e-5);
      ASSERT_LT((carried.Offset(i) - motion.linear() * PositionIn(source, i)).norm(), 1e-5);
      skin.push_back({{{PositionIn(source, i).y() > 0.5 ? 1U : 0U, 1}}});
    }
    const std::vector<Joint> joints = {{2, {0.1, 0.2, 0.3}}, {0, {0, 0.5, 0}}, {}};
    const RefittedSkeleton refitted = Must(RefitSkeleton(link, joints, skin));
    for (size_t j = 0; j < joints.size(); ++j) {
      EXPECT_LT((refitted.moves[j].place - motion * joints[j].place).norm(), 1e-5);
      EXPECT_LT((refitted.moves[j].turn - motion.linear() / 2.5).norm(), 1e-5);
      EXPECT_NEAR(refitted.moves[j].scale, 2.5, 1e-5);
    }
  }
}

TEST(Transfer, ATiltIsKeptIfItIsExactAndDroppedIfTheShapesDifferMore) {
  const Mesh source = Moved(Sphere(2), Eigen::Affine3d(Eigen::Scaling(1.0, 3.0, 0.5)));
  const Eigen::Affine3d tilt(Eigen::AngleAxisd(0.1, Vec3::UnitX()));
  const auto turn_onto = [&](const Mesh& target) {
    return Eigen::AngleAxisd(OverallSimilarity(Identity(source, target)).rotation()).angle();
  };
  EXPECT_NEAR(turn_onto(Moved(source, tilt)), 0.1, 1e-6);
  EXPECT_NEAR(turn_onto(Moved(source, tilt * Eigen::Scaling(2.0, 1.0, 2.0))), 0, 1e-6);
}

TEST(Transfer, HipsTravelAtTheScaleOfTheLegs) {
  const Mesh source = Sphere(3);
  const Mesh target = Moved(source, Eigen::Affine3d(Eigen::Scaling(1.0, 2.0, 1.0)));
  const std::vector<Joint> joints = {{}, {0, {0, 0.5, 0}}};
  const std::vector<SkinWeights> skin(source.vertex_count(), {{{0, 1}}});
  const RefittedSkeleton refitted = Must(RefitSkeleton(Identity(source, target), joints, skin));
  EXPECT_NEAR(refitted.moves[0].scale, 2, 0.01);
  EXPECT_NEAR(refitted.moves[1].scale, std::sqrt(21.478 / 12.566), 0.01);  // the areas
}

TEST(Transfer, ALoosePartLandsOnItsLikeAndOneWithoutOnTheSkin) {
  const Mesh skin = Sphere(3);
  const size_t first = skin.vertex_count();
  const Both<Vec3> eyes = {Vec3(0.2, 0.3, 0.9), Vec3(-0.2, 0.3, 0.9)};
  const Mesh source = Joined(Joined(skin, Ball(eyes[0], 0.1)), Ball(eyes[1], 0.1));
  // The other eye first, finer, larger and out of place; and then a button.
  const Vec3 centre = eyes[1] + Vec3(0.05, -0.05, 0);
  const Mesh target = Joined(Joined(skin, Ball(centre, 0.15, 2)), Ball({0, -1.05, 0}, 0.05));
  PointMap on_skin{Iota(source.vertex_count()), {}};
  std::fill(on_skin.vertices.begin() + first, on_skin.vertices.end(), 0);
  const auto link = Must(Correspondence::Of({&source, &target}, {on_skin, {}}));
  SparseRows swelling;
  for (uint32_t i = first + 42; i < source.vertex_count(); ++i)
    swelling.AddOffset(i, PositionIn(source, i) - eyes[1]);
  const SparseRows carried = OffsetTransfer(link).Carry(swelling);
  ASSERT_EQ(carried.size(), 162);
  for (size_t row = 0; row < carried.size(); ++row) {
    EXPECT_EQ(carried.vertices[row], first + row);
    EXPECT_LT((carried.Offset(row) - (PositionIn(target, first + row) - centre)).norm(), 0.015);
  }
  EXPECT_LT((link.Image(kTarget, target.vertex_count() - 1) + Vec3::UnitY()).norm(), 0.1);
}

}  // namespace
}  // namespace smoothmap::test
