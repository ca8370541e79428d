
#include "client/gltf/gltf.h"
#include "client/gltf/constants.h"
#include "client/io/asset_file.h"
#include "client/transfer/transfer_asset.h"
#include "tests/client/samples.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"
#include "tests/support/scratch.h"

namespace smoothmap::test {
namespace {

using gltf::Json;

StatusOr<Asset> ParseWithoutFiles(const std::string& bytes) {
  return ParseGltf(bytes,
                   [](const std::string& path) { return InvalidArgument("no file {}", path); });
}

// The sample box, with some values replaced; each key is a JSON pointer.
StatusOr<Asset> BoxWith(const std::map<std::string, std::string>& changes) {
  Json json = Json::parse(Sample("box.gltf"));
  for (const auto& [pointer, value] : changes)
    json[Json::json_pointer(pointer)] = Json::parse(value);
  return ParseWithoutFiles(json.dump());
}

TEST(Gltf, ReadsSkinSparseMorphMaterialsAndAnimation) {
  const Asset asset = Must(BoxWith({}));
  EXPECT_EQ(asset.vertex_count(), 8);  // two primitives over the same vertices
  EXPECT_THAT(asset.polygon_materials, ElementsAre(0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1));
  EXPECT_THAT(asset.uvs[2], ElementsAre(1, 1));
  EXPECT_EQ(asset.appearance.images[0].bytes, Sample("dot.png"));
  const Rig& rig = asset.rig;
  EXPECT_EQ(rig.skin_joint_count, 2);
  EXPECT_EQ(rig.skin[2][0].joint, 1);
  EXPECT_EQ(rig.joints[1].bind.translation(), Vec3(0.5, 1, 0.25));
  EXPECT_EQ(rig.morphs[0].name, "peak");
  std::vector<float> offsets(24, 0);
  offsets[22] = 0.5;
  EXPECT_EQ(rig.morphs[0].offsets, offsets);
  EXPECT_EQ(rig.animations[0].channels[0].joint, 1);
}

TEST(Gltf, AppliesNodeTransformsInSceneOrderAndKeepsMirroredFacesOutward) {
  const Asset asset = Must(BoxWith(
      {{"/scenes/0/nodes", "[1, 0]"},
       {"/nodes/0", R"({"mesh": 0, "scale": [-1, 1, 1]})"},
       {"/nodes/1", R"({"children": [2], "matrix": [2,0,0,0, 0,2,0,0, 0,0,2,0, 10,0,0,1]})"},
       {"/nodes/2", R"({"mesh": 0, "rotation": [0, 0, 1, 0], "translation": [0, 0, 1]})"}}));
  const Mesh mesh = ToMesh(asset);
  ASSERT_EQ(mesh.vertex_count(), 16);
  EXPECT_EQ(PositionIn(mesh, 7), Vec3(7.5, -4, 3));
  EXPECT_EQ(PositionIn(mesh, 15), Vec3(-1.25, 2, 0.5));
  EXPECT_EQ(asset.rig.morphs[0].offsets[22], -1);
  EXPECT_EQ(Must(Repair(mesh)).report.flipped_faces, 0);
}

TEST(Gltf, ReadsUnindexedStripsAndFans) {
  const auto triangles = [](int mode) {
    const std::string primitives =
        fmt::format(R"([{{"attributes": {{"POSITION": 0}}, "mode": {}}}])", mode);
    return ToMesh(
               Must(BoxWith({{"/meshes/0/primitives", primitives}, {"/accessors/0/count", "6"}})))
        .triangles;
  };
  EXPECT_THAT(triangles(4), ElementsAre(0, 1, 2, 3, 4, 5));
  EXPECT_THAT(triangles(5), ElementsAre(0, 1, 2, 1, 3, 2, 2, 3, 4, 3, 5, 4));
  EXPECT_THAT(triangles(6), ElementsAre(1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0));
  EXPECT_THAT(triangles(1), IsEmpty());
}

TEST(Gltf, ReadsAnInterleavedBufferBesideTheFile) {
  const Scratch scratch;
  scratch.Write("my data.bin",
                std::string(BytesIn(std::vector<float>{0, 0, 0, 9, 1, 0, 0, 9, 0, 1, 0, 9})));
  const std::string path = scratch.Write("a.gltf", R"({"asset": {"version": "2.0"},
      "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
      "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
      "bufferViews": [{"buffer": 0, "byteLength": 48, "byteStride": 16}],
      "buffers": [{"uri": "my%20data.bin", "byteLength": 48}]})");
  EXPECT_THAT(Must(ReadAsset(path)).positions, ElementsAre(0, 0, 0, 1, 0, 0, 0, 1, 0));
}

TEST(Gltf, NamesWhatIsWrong) {
  EXPECT_TRUE(Refused(BoxWith({{"/extensionsRequired", R"(["KHR_draco_mesh_compression"])"}}),
                      {"KHR_draco_mesh_compression", "uncompressed"}));
  EXPECT_TRUE(Refused(BoxWith({{"/asset/version", "\"1.0\""}}), {"1.0", "export glTF 2.0"}));
  EXPECT_TRUE(Refused(BoxWith({{"/accessors/0/count", "9"}}),
                      {"primitives[0]", "accessors[0]", "do not fit"}));
  EXPECT_TRUE(Refused(BoxWith({{"/accessors/0/count", "2000000000"}}), {"2000000000", "limit"}));
  EXPECT_TRUE(Refused(BoxWith({{"/accessors/6/count", "2000000000"}}), {"accessors[6]", "limit"}));
  EXPECT_TRUE(Refused(BoxWith({{"/meshes/0/primitives/1/indices", "77"}}),
                      {"primitives[1]", "accessors[77]"}));
  EXPECT_TRUE(Refused(BoxWith({{"/nodes/2/children", "[1]"}}), {"cycle"}));
  EXPECT_TRUE(Refused(BoxWith({{"/buffers/0/uri", "\"/tmp/box.bin\""}}), {"not relative"}));
  EXPECT_TRUE(Refused(BoxWith({{"/buffers/0/uri", "\"box.bin\""}}), {"buffers[0]", "box.bin"}));
  EXPECT_TRUE(Refused(ParseWithoutFiles("{\n\"asset\": ]"), {"line 2"}));
  EXPECT_TRUE(Refused(ParseWithoutFiles(std::string(100'000, '[')), {"nested"}));
}

TEST(Gltf, WhatIsWrittenReadsBackAndACutFileIsRefused) {
  const Asset asset = Must(BoxWith({}));
  std::vector<std::string> notes;
  const std::string glb = Must(FormatGlb(asset, notes));
  const Asset again = Must(ParseWithoutFiles(glb));
  EXPECT_THAT(notes, IsEmpty());
  EXPECT_EQ(again.positions, asset.positions);
  EXPECT_EQ(again.uvs, asset.uvs);
  EXPECT_EQ(again.polygon_materials, asset.polygon_materials);
  EXPECT_EQ(again.rig.morphs[0].offsets, asset.rig.morphs[0].offsets);
  EXPECT_TRUE(again.rig.joints[1].bind.isApprox(asset.rig.joints[1].bind));
  EXPECT_THAT(again.appearance.gltf, HasSubstr("KHR_materials_unlit"));
  EXPECT_TRUE(Refused(ParseWithoutFiles(glb.substr(0, glb.size() - 1)), {"ends early"}));
}

TEST(Gltf, TranslationKeysFollowTheTargetsScale) {
  const Asset source = Must(BoxWith({}));
  const Mesh small = ToMesh(source);
  const Mesh large = Moved(small, SomeRigidMotion() * Eigen::Scaling(3.0));
  const auto link = Must(Correspondence::Of({&small, &large}, {PointMap{Iota(8), {}}, {}}));
  const Asset dressed = Must(Dress(link, source, ToAsset(large)));
  EXPECT_THAT(dressed.rig.animations[0].channels[0].values,
              testing::Pointwise(testing::FloatNear(1e-4), {0.0, 3.0, 0.0, 0.0, 4.5, 0.0}));
}

}  // namespace
}  // namespace smoothmap::test
