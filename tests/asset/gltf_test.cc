#include "core/surface/repair/repaired_mesh.h"
#include "tests/support/meshes.h"
#include "tests/support/scenes.h"

namespace smoothmap::test {
namespace {

Json JsonOfGlb(const std::string& glb) {
  return Json::parse(glb.substr(20, *reinterpret_cast<const uint32_t*>(&glb[12])));
}

std::string Repeated(const std::string& item, size_t count) {
  std::string list = "[" + item;
  for (size_t i = 1; i < count; ++i) list += "," + item;
  return list + "]";
}

TEST(Gltf, ReadsSkinSparseMorphMaterialsAndAnimation) {
  const Asset asset = Must(BoxWith({}));
  const Geometry& box = First(asset);
  EXPECT_EQ(asset.mesh.vertex_count(), 8);  // two primitives over the same vertices
  EXPECT_THAT(box.polygon_materials, ElementsAre(0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1));
  EXPECT_THAT(UvAt(asset, 1), ElementsAre(1, 0));
  EXPECT_EQ(asset.scene.appearance.images[0].bytes, Sample("dot.png"));
  EXPECT_THAT(asset.scene.skins[0].joints, ElementsAre(1, 2));
  EXPECT_EQ(box.skin[2][0].joint, 1);
  EXPECT_THAT(asset.scene.meshes[0].morph_names, ElementsAre("peak"));
  EXPECT_THAT(box.targets[0].at(kPositions).vertices, ElementsAre(7));
  EXPECT_THAT(box.targets[0].at(kPositions).values, ElementsAre(0, 0.5, 0));
  EXPECT_EQ(asset.scene.animations[0].channels[0].node, 2);
}

TEST(Gltf, AppliesNodeTransformsInSceneOrderAndKeepsMirroredFacesOutward) {
  const Mesh mesh =
      Must(BoxWith({{"/scenes/0/nodes", "[1, 0]"},
                    {"/nodes/0", R"({"mesh": 0, "scale": [-1, 1, 1]})"},
                    {"/nodes/1",
                     R"({"children": [2], "matrix": [2,0,0,0, 0,2,0,0, 0,0,2,0, 10,0,0,1]})"},
                    {"/nodes/2",
                     R"({"mesh": 0, "rotation": [0, 0, 1, 0], "translation": [0, 0, 1]})"}}))
          .mesh;
  ASSERT_EQ(mesh.vertex_count(), 16);
  EXPECT_EQ(PositionIn(mesh, 7), Vec3(7.5, -4, 3));
  EXPECT_EQ(PositionIn(mesh, 15), Vec3(-1.25, 2, 0.5));
  EXPECT_EQ(Must(Repair(mesh)).report.flipped_faces, 0);
}

TEST(Gltf, ShowsASkinWhereItsJointsAreAfterTheNodesMorphWeights) {
  const Mesh mesh = Must(BoxWith({{"/meshes/0/weights", "[1]"},
                                  {"/nodes/0/weights", "[2]"},
                                  {"/nodes/0/scale", "[100, 100, 100]"},  // which a skin overrules
                                  {"/nodes/1/scale", "[3, 3, 3]"},
                                  {"/nodes/2/rotation", "[0, 0, 1, 0]"}}))
                        .mesh;
  EXPECT_EQ(PositionIn(mesh, 0), Vec3(0.5, 0, 0.25) + 3 * Vec3(-0.75, 0, -0.25));
  EXPECT_EQ(PositionIn(mesh, 7), Vec3(0.5, 3, 0.25) + 3 * Vec3(-0.75, -2, 0.25));
}

TEST(Gltf, ReadsUnindexedStripsAndFans) {
  const auto with_mode = [](int mode) {
    const std::string primitives =
        fmt::format(R"([{{"attributes": {{"POSITION": 0}}, "mode": {}}}])", mode);
    return BoxWith({{"/meshes/0/primitives", primitives}, {"/accessors/0/count", "6"}});
  };
  EXPECT_THAT(Must(with_mode(4)).mesh.triangles, ElementsAre(0, 1, 2, 3, 4, 5));
  EXPECT_THAT(Must(with_mode(5)).mesh.triangles, ElementsAre(0, 1, 2, 1, 3, 2, 2, 3, 4, 3, 5, 4));
  EXPECT_THAT(Must(with_mode(6)).mesh.triangles, ElementsAre(1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0));
  EXPECT_TRUE(Refused(with_mode(1), {"no faces"}));
}

TEST(Gltf, ReadsAnInterleavedBufferBesideTheFile) {
  const NamedTexts beside = {{"my data.bin", std::string(BytesIn(std::vector<float>{
                                                 0, 0, 0, 9, 1, 0, 0, 9, 0, 1, 0, 9}))}};
  const std::string text = R"({"asset": {"version": "2.0"},
      "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
      "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
      "bufferViews": [{"buffer": 0, "byteLength": 48, "byteStride": 16}],
      "buffers": [{"uri": "my%20data.bin", "byteLength": 48}]})";
  for (const char* folder : {"", "/home/artist/", "file:///C:/art/", R"(C:\\art\\)"}) {
    EXPECT_THAT(Must(FromText("a.gltf", Replaced(text, "my%", std::string(folder) + "my%"), beside))
                    .mesh.positions,
                ElementsAre(0, 0, 0, 1, 0, 0, 0, 1, 0));
  }
}

TEST(Gltf, NamesWhatIsWrong) {
  EXPECT_TRUE(Refused(BoxWith({{"/extensionsRequired", R"(["XYZ_new_compression"])"}}),
                      {"XYZ_new_compression", "uncompressed"}));
  EXPECT_TRUE(Refused(BoxWith({{"/asset/version", "\"1.0\""}}), {"1.0", "export glTF 2.0"}));
  EXPECT_TRUE(Refused(BoxWith({{"/accessors/0/count", "9"}}),
                      {"primitives[0]", "accessors[0]", "do not fit"}));
  EXPECT_TRUE(
      Refused(BoxWith({{"/accessors/6/count", "2000000000"}}), {"accessors[6]", "POSITION has 8"}));
  EXPECT_TRUE(Refused(BoxWith({{"/meshes/0/primitives/1/indices", "77"}}),
                      {"primitives[1]", "accessors[77]"}));
  EXPECT_TRUE(Refused(BoxWith({{"/nodes/2/children", "[1]"}}), {"cycle"}));
  EXPECT_TRUE(Refused(BoxWith({{"/skins/0/joints", "[1]"}}), {"names joint 1", "skins[0] has 1"}));
  EXPECT_TRUE(Refused(BoxWith({{"/buffers/0/uri", "\"/tmp/box.bin\""}}), {"not relative"}));
  EXPECT_TRUE(Refused(BoxWith({{"/buffers/0/uri", "\"box.bin\""}}), {"buffers[0]", "box.bin"}));
  EXPECT_TRUE(Refused(FromText("a.gltf", "{\n\"asset\": ]"), {"line 2"}));
  EXPECT_TRUE(Refused(FromText("a.gltf", std::string(100'000, '[')), {"nested"}));
}

TEST(Gltf, RefusesWhatIsPastALimit) {
  EXPECT_TRUE(Refused(BoxWith({{"/accessors/0/count", "2000000000"}}), {"2000000000", "limit"}));
  EXPECT_TRUE(Refused(BoxWith({{"/accessors/0", R"({"type": "VEC3", "count": 16000000})"}}),
                      {"accessors[0]", "no buffer view", "limit"}));
  EXPECT_TRUE(Refused(BoxWith({{"/nodes", Repeated("{}", 200'000)}}), {"200000 nodes", "100000"}));
  EXPECT_TRUE(Refused(BoxWith({{"/meshes/0/primitives/0/targets", Repeated("{}", 200'000)}}),
                      {"meshes[0]", "200000 morph targets", "10000"}));
  EXPECT_TRUE(
      Refused(BoxWith({{"/skins/0/joints", Repeated("1", 70'000)}}), {"70000 joints", "65535"}));
  std::string nodes = R"([{"mesh": 0})";
  for (size_t n = 1; n < 2500; ++n) nodes += fmt::format(R"(, {{"children": [{}]}})", n + 1);
  EXPECT_TRUE(Refused(BoxWith({{"/nodes", nodes + ", {}]"}}), {"levels of nodes", "2000"}));
}

TEST(Gltf, AFaultBesideTheShapeIsANote) {
  const Asset asset =
      Must(BoxWith({{"/accessors/1/count", "7"},
                    {"/animations/0/samplers/0/output", "1"},
                    {"/materials/1/normalTexture", R"({"index": 9})"},
                    {"/nodes/0/extensions/EXT_mesh_gpu_instancing", R"({"attributes": {}})"}}));
  EXPECT_THAT(asset.scene.notes.lines(),
              testing::AllOf(Says("TEXCOORD_0"), Says("animations[0].channels[0]"),
                             Says("normalTexture"), Says("EXT_mesh_gpu_instancing")));
  EXPECT_EQ(asset.mesh.triangle_count(), 12);
}

TEST(Gltf, WhatIsWrittenReadsBackAndACutFileIsRefused) {
  const Asset asset =
      Must(BoxWith({{"/asset/copyright", "\"CC0\""},
                    {"/cameras", R"([{"type": "orthographic"}])"},
                    {"/extensions/XYZ_world", R"({"gravity": 3})"},
                    {"/meshes/0/primitives/-", R"({"attributes": {"POSITION": 0, "_ID": 1,
                                        "JOINTS_0": 2, "WEIGHTS_0": 3}, "mode": 1, "targets": [{}]})"},
                    {"/nodes/-", R"({"name": "eye", "camera": 0, "extras": [1]})"},
                    {"/scenes/-", R"({"name": "other", "nodes": [3]})"}}));
  Notes notes;
  const std::string glb = Written(asset, "a.glb", &notes)[0].content;
  const Asset again = Must(FromText("a.glb", glb));
  EXPECT_THAT(notes.lines(), IsEmpty());
  EXPECT_EQ(again.mesh.positions, asset.mesh.positions);
  EXPECT_EQ(UvAt(again, 5), UvAt(asset, 5));
  EXPECT_EQ(First(again).polygon_materials, First(asset).polygon_materials);
  EXPECT_EQ(First(again).targets[0].at(kPositions).values,
            First(asset).targets[0].at(kPositions).values);
  EXPECT_TRUE(
      again.scene.skins[0].inverse_binds[1].isApprox(asset.scene.skins[0].inverse_binds[1]));
  Json json = JsonOfGlb(glb);
  EXPECT_EQ(json["extensionsUsed"], Json({"KHR_materials_unlit", "XYZ_world"}));
  EXPECT_EQ(json["asset"]["copyright"], "CC0");
  EXPECT_EQ(json["cameras"][0]["type"], "orthographic");
  EXPECT_EQ(json["nodes"][3], Json::parse(R"({"name": "eye", "camera": 0, "extras": [1]})"));
  EXPECT_EQ(json["scenes"][1]["name"], "other");
  EXPECT_EQ(json["meshes"][0]["primitives"][2]["mode"], 1);
  EXPECT_TRUE(json["meshes"][0]["primitives"][2]["attributes"].contains("_ID"));
  EXPECT_TRUE(Refused(FromText("a.glb", glb.substr(0, glb.size() - 1)), {"ends early"}));
}

TEST(Gltf, ALocalMorphIsStoredSparse) {
  Scene scene = SceneOf(ToGeometry(Sphere(4)));
  const size_t plain_size = Written(Shown(scene), "a.glb")[0].content.size();
  for (uint32_t t = 0; t < 100; ++t) {
    scene.meshes[0].morph_names.push_back(std::to_string(t));
    scene.meshes[0].geometries[0].targets.emplace_back()[kPositions].AddOffset(7 * t,
                                                                               {0, 1.0 * t, 0});
  }
  const Asset asset = Shown(scene);
  EXPECT_LT(Written(asset, "a.glb")[0].content.size(), plain_size + 100 * 500);
  const Asset again = Reread(asset, "a.glb");
  EXPECT_EQ(First(again).targets[0].at(kPositions).size(), 0);
  EXPECT_THAT(First(again).targets[9].at(kPositions).vertices, ElementsAre(63));
  EXPECT_THAT(First(again).targets[9].at(kPositions).values, ElementsAre(0, 9, 0));
}

TEST(Keys, ColumnsOfUnlikeKeysJoinIntoTheSameCurves) {
  const Keys line{Interpolation::kLinear, {0, 2}, {0, 1}};
  const Keys step{Interpolation::kStep, {0.5, 1}, {3, 4}};
  const Keys cubic{Interpolation::kCubic, {0, 1}, {0, 0, 0, 3, 1, 0}};  // t³
  const Keys joined = JoinColumns({{{&line}, {&step}, {&cubic}, {.constant = 7}}});
  for (const double t : {0.0, 0.3, 0.77, 0.99, 1.0, 1.6}) {
    EXPECT_NEAR(joined.At(t, 0), t / 2, 1e-6);
    EXPECT_NEAR(joined.At(t, 1), t < 1 ? 3 : 4, 1e-6);
    EXPECT_NEAR(joined.At(t, 2), std::min(t * t * t, 1.0), 3e-3);
    EXPECT_NEAR(joined.At(t, 3), 7, 1e-6);
  }
  EXPECT_THAT(JoinColumns({{{&cubic}, {.constant = 7}}}).values,
              ElementsAre(0, 0, 0, 7, 0, 0, 3, 0, 1, 7, 0, 0));
}

}  // namespace
}  // namespace smoothmap::test
