
#include "core/transfer/skeleton.h"
#include "core/transfer/surface_motion.h"
#include "core/transfer/uvs.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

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
  const TransferredUvs result = TransferUvs(link, uvs, materials, TrianglesOf(target));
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

TEST(Transfer, ASimilarityCarriesMorphsJointsAndLoosePartsExactly) {
  const Eigen::Affine3d motion = SomeRigidMotion() * Eigen::Scaling(2.5);
  const Mesh source =
      Joined(Sphere(2), Moved(Cube(), Eigen::Translation3d(0.7, 0.7, 0.2) * Eigen::Scaling(0.05)));
  const Mesh target = Moved(source, motion);
  const auto link =
      Must(Correspondence::Of({&source, &target}, {PointMap{Iota(source.vertex_count()), {}}, {}}));
  const SurfaceMotion carried = Must(SurfaceMotion::Of(link));
  EXPECT_THAT(carried.WrappedPositions(),
              testing::Pointwise(testing::DoubleNear(1e-5), target.positions));
  EXPECT_THAT(carried.Carry(std::vector<float>(source.positions.begin(), source.positions.end())),
              testing::Pointwise(testing::FloatNear(1e-5),
                                 Moved(source, Eigen::Affine3d(motion.linear())).positions));

  const std::vector<Joint> joints = {
      {2, SomeRigidMotion()}, {0, Eigen::Affine3d(Eigen::Translation3d(0, 0.5, 0))}, {}};
  std::vector<SkinWeights> skin;
  for (size_t i = 0; i < source.vertex_count(); ++i)
    skin.push_back({{{PositionIn(source, i).y() > 0.5 ? 1U : 0U, 1}}});
  const std::vector<Joint> refitted = RefitSkeleton(link, joints, skin);
  for (size_t j = 0; j < joints.size(); ++j) {
    EXPECT_LT((refitted[j].bind.translation() - motion * joints[j].bind.translation()).norm(),
              1e-5);
    EXPECT_LT((refitted[j].bind.linear() - motion.linear() / 2.5 * joints[j].bind.linear()).norm(),
              1e-5);
  }
}

}  // namespace
}  // namespace smoothmap::test
