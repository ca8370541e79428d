// FBX, Draco and meshopt.
#include "client/io/asset_file.h"
#include "tests/support/meshes.h"
#include "tests/support/scenes.h"

namespace smoothmap::test {
namespace {

// From inches with z up.
std::vector<double> InMetres(const std::vector<Vec3>& points) {
  std::vector<double> flat;
  for (const Vec3& p : points)
    flat.insert(flat.end(), {0.0254 * p.x(), 0.0254 * p.z(), -0.0254 * p.y()});
  return flat;
}

std::set<std::string> MorphNamesOf(const Asset& asset) {
  std::set<std::string> names;
  for (const SceneMesh& mesh : asset.scene.meshes)
    names.insert(mesh.morph_names.begin(), mesh.morph_names.end());
  return names;
}

TEST(Fbx, FollowsAxesUnitsPivotsAndPreRotations) {
  const Asset asset =
      Must(FromText("a.fbx", Sample("arm.fbx"), {{"C:/art/dot.png", Sample("dot.png")}}));
  EXPECT_THAT(
      asset.mesh.positions,
      Near(InMetres(
          {{0, 0, 10}, {0, 4, 10}, {0, 4, 11}, {0, 0, 11}, {7, 0, 0}, {8, 0, 0}, {7, 1, 0}})));
  // A quarter turn of each, and nine tenths of the blend shape. The fourth vertex has no weight.
  EXPECT_THAT(
      Played(Reread(asset, "a.glb").scene).positions,
      Near(InMetres(
          {{0, 0, 10}, {-4, 0, 10}, {-4, 0, 12.8}, {0, 0, 11}, {5, 2, 0}, {5, 3, 0}, {4, 2, 0}})));
  EXPECT_EQ(First(asset).polygons[0].size(), 4);
  EXPECT_THAT(UvAt(asset, 2), Near({1, 0.75}));
  EXPECT_EQ(asset.scene.nodes.size(), 4);
  EXPECT_EQ(asset.scene.animations[0].name, "swing");
  EXPECT_THAT(asset.scene.meshes[0].morph_names, ElementsAre("flex"));
  EXPECT_EQ(asset.scene.appearance.images.at(0).bytes, Sample("dot.png"));
}

// The farthest that a vertex of `mesh` is from all of `other`.
double Gap(const Mesh& mesh, const Mesh& other) {
  double gap = 0;
  for (size_t i = 0; i < mesh.vertex_count(); ++i) {
    double nearest = INFINITY;
    for (size_t j = 0; j < other.vertex_count(); ++j)
      nearest = std::min(nearest, (PositionIn(mesh, i) - PositionIn(other, j)).norm());
    gap = std::max(gap, nearest);
  }
  return gap;
}

TEST(Exported, ShowAndPlayAsThePlainFilesOfTheSameModelDo) {
  for (const auto& [name, plain_name] : {std::pair("blender.fbx", "blender_shown.glb"),
                                         {"draco.glb", "draco_shown.glb"},
                                         {"meshopt.glb", "dressed.glb"}}) {
    const Asset asset = Must(ReadAsset(SamplePath("../exported/") + name));
    const Asset plain = Must(ReadAsset(SamplePath("../exported/") + plain_name));
    EXPECT_EQ(asset.mesh.triangle_count(), plain.mesh.triangle_count()) << name;
    EXPECT_LT(Gap(plain.mesh, asset.mesh), 1e-3) << name;
    EXPECT_EQ(MorphNamesOf(asset), MorphNamesOf(plain)) << name;
    if (plain.scene.animations.empty()) continue;
    EXPECT_LT(Gap(Played(plain.scene), Played(Reread(asset, "a.glb").scene)), 5e-3) << name;
  }
}

TEST(Exported, CompressedDataMayNotDeclareMoreThanItHolds) {
  const std::string meshopt = Sample("../exported/meshopt.glb");
  EXPECT_TRUE(Refused(FromText("a.glb", Replaced(meshopt, R"("byteStride":2,"count":4188)",
                                                 R"("byteStride":2,"count":3e08)")),
                      {"bufferViews[4]", "300000000 elements", "1561 bytes"}));
  std::string draco = Sample("../exported/draco.glb");
  draco.replace(draco.find("DRACO") + 14, 3, "\xff\xff\x7f");
  EXPECT_TRUE(
      Refused(FromText("a.glb", draco), {"KHR_draco_mesh_compression", "2097151 faces", "4188"}));
}

}  // namespace
}  // namespace smoothmap::test
