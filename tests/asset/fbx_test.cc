#include "asset/formats/fbx/fbx.h"

#include <random>

#include "asset/scene/ignore.h"
#include "tests/support/meshes.h"
#include "tests/support/scenes.h"

namespace smoothmap::test {
namespace {

// In metres. The model 1 holds the triangle 2, whose corners are the three unit vectors.
StatusOr<Asset> TriangleFbx(const std::string& properties, const std::string& objects = "",
                            const std::string& connections = "") {
  return FromText("a.fbx", fmt::format(R"(FBXHeaderExtension: {{ FBXVersion: 7400 }}
GlobalSettings: {{ Properties70: {{ P: "UnitScaleFactor", "double", "", "",100 }} }}
Objects: {{
  Model: 1, "Model::sail", "Mesh" {{ Properties70: {{ {} }} }}
  Geometry: 2, "Geometry::", "Mesh" {{
    Vertices: *9 {{ a: 1,0,0,0,1,0,0,0,1 }}
    PolygonVertexIndex: *3 {{ a: 0,1,-3 }}
  }}
  {}
}}
Connections: {{ C: "OO",2,1
  {}
}})",
                                       properties, objects,
                                       connections.empty() ? R"(C: "OO",1,0)" : connections));
}

// From 0 to 8 along x in a second.
Keys KeysOfASlide(uint32_t flags) {
  const Asset asset = Must(TriangleFbx("",
                                       fmt::format(R"(
  AnimationStack: 3, "AnimStack::go", "" {{ }}
  AnimationLayer: 4, "AnimLayer::", "" {{ }}
  AnimationCurveNode: 5, "AnimCurveNode::T", "" {{ }}
  AnimationCurve: 6, "AnimCurve::", "" {{
    KeyTime: *2 {{ a: 0,46186158000 }}
    KeyValueFloat: *2 {{ a: 0,8 }}
    KeyAttrFlags: *1 {{ a: {} }}
    KeyAttrDataFloat: *4 {{ a: 0,0,218434821,0 }}
    KeyAttrRefCount: *1 {{ a: 2 }}
  }})",
                                                   flags),
                                       R"(C: "OO",1,0
  C: "OO",4,3
  C: "OO",5,4
  C: "OP",5,1, "Lcl Translation"
  C: "OP",6,5, "d|X")"));
  return asset.scene.animations.at(0).channels.at(0).keys;
}

TEST(FbxReader, KeepsSteppedKeysAndSamplesEasedOnes) {
  const Keys stepped = KeysOfASlide(0x2);
  const Keys straight = KeysOfASlide(0x4);
  const Keys eased = KeysOfASlide(0x408);
  for (const double t : {0.1, 0.37, 0.5, 0.93}) {
    EXPECT_EQ(stepped.At(t, 0), 0);
    EXPECT_NEAR(straight.At(t, 0), 8 * t, 1e-5);
    EXPECT_NEAR(eased.At(t, 0), 8 * t * t * (3 - 2 * t), 0.01);
  }
  EXPECT_EQ(straight.times.size(), 2);
}

TEST(FbxReader, TakesAParentsScaleAsTheModelSays) {
  const auto shown = [](int inheritance) {
    return Must(
               TriangleFbx(
                   fmt::format(R"(P: "InheritType", "enum", "", "",{}
        P: "Lcl Translation", "", "", "",1,0,0
        P: "Lcl Rotation", "", "", "",0,0,90)",
                               inheritance),
                   R"(Model: 3, "Model::mast", "Null" { Properties70: { P: "Lcl Scaling", "", "", "",3,1,1 } })",
                   "C: \"OO\",3,0\nC: \"OO\",1,3"))
        .mesh.positions;
  };
  EXPECT_THAT(shown(0), Near({3, 3, 0, 2, 0, 0, 3, 0, 1}));
  EXPECT_THAT(shown(1), Near({3, 1, 0, 0, 0, 0, 3, 0, 1}));
  EXPECT_THAT(shown(2), Near({3, 1, 0, 2, 0, 0, 3, 0, 1}));
}

TEST(FbxReader, BlendsThroughInBetweensAndWeighsBlendersPoints) {
  const auto shown = [](const std::string& full_weights, const std::string& in_between) {
    return Must(TriangleFbx(
                    "",
                    fmt::format(R"(
  Deformer: 3, "Deformer::", "BlendShape" {{ }}
  Deformer: 4, "SubDeformer::fill", "BlendShapeChannel" {{ DeformPercent: 75
    FullWeights: *2 {{ a: {} }}
  }}
  Geometry: 5, "Geometry::", "Shape" {{ Indexes: *1 {{ a: 0 }}
    Vertices: *3 {{ a: 0,4,0 }}
  }}
  Geometry: 6, "Geometry::", "Shape" {{ Indexes: *2 {{ a: 0,1 }}
    Vertices: *6 {{ a: 8,0,0,8,0,0 }}
  }})",
                                full_weights),
                    "C: \"OO\",1,0\nC: \"OO\",3,2\nC: \"OO\",4,3\n" + in_between + "C: \"OO\",6,4"))
        .mesh.positions;
  };
  EXPECT_THAT(shown("50,100", "C: \"OO\",5,4\n"), Near({5, 2, 0, 4, 1, 0, 0, 0, 1}));
  EXPECT_THAT(shown("50,100", ""), Near({4, 0, 0, 6, 1, 0, 0, 0, 1}));
}

TEST(FbxReader, AHiddenMeshKeepsItsNumbersAndWhatIsNotReadIsNamed) {
  const Asset asset = Must(TriangleFbx(R"(P: "Visibility", "", "", "",0)", R"(
  Model: 3, "Model::spare", "Mesh" { Properties70: { P: "Lcl Translation", "", "", "",5,0,0 } }
  Constraint: 4, "Constraint::aim", "Aim" { })",
                                       "C: \"OO\",1,0\nC: \"OO\",3,0\nC: \"OO\",2,3"));
  EXPECT_THAT(Must(MeshWithout(asset, {})).triangles, ElementsAre(3, 3, 3, 3, 4, 5));
  EXPECT_THAT(asset.scene.notes.lines(), Says("constraints are not read: \"aim\""));
  EXPECT_THAT(Must(MeshWithout(Reread(asset, "a.fbx"), {})).triangles,
              ElementsAre(3, 3, 3, 3, 4, 5));
}

TEST(FbxReader, RefusesCyclesCutFilesAndWhatIsPastALimit) {
  EXPECT_TRUE(Refused(TriangleFbx("", R"(Model: 3, "Model::mast", "Null" { })",
                                  "C: \"OO\",1,0\nC: \"OO\",3,1\nC: \"OO\",1,3"),
                      {"sail", "cycle"}));
  std::string nest;
  for (int depth = 0; depth < 100; ++depth) nest += "Deep: { ";
  EXPECT_TRUE(Refused(TriangleFbx(nest), {"line 4", "64"}));
  const std::string text = Sample("arm.fbx");
  EXPECT_TRUE(Refused(ParseFbx(text.substr(0, 2000)), {"line 61", "record", "ends early"}));
  EXPECT_TRUE(Refused(ParseFbx(Replaced(text, "0,46186158000", "0,46186158000000000")),
                      {"swing", "86400"}));
  const std::string binary = Sample("../exported/blender.fbx");
  for (size_t size = 30; size < binary.size() - 1000; size += 4999)
    EXPECT_TRUE(Refused(ParseFbx(binary.substr(0, size)), {"byte"})) << size;
}

TEST(FbxReader, AsksTheAllowanceBeforeItInflates) {
  Geometry geometry = ToGeometry({{0, 0, 0, 1, 0, 0, 0, 1, 0}, {0, 1, 2}});
  geometry.positions.resize(3'000'000, 0);
  const std::string bytes = Written(Shown(SceneOf(geometry)), "a.fbx").back().content;
  ASSERT_LT(bytes.size(), 200'000);
  size_t asked = 0;
  const Allowance stingy = [&](size_t more) {
    return (asked += more) > (8U << 20U) ? absl::ResourceExhaustedError("full") : OkStatus();
  };
  EXPECT_TRUE(absl::IsResourceExhausted(ParseFbx(bytes, stingy).status()));
  EXPECT_GE(asked, 24'000'000);
}

TEST(FbxWriter, GivesAnFbxFileBackInItsOwnTerms) {
  const Asset given = Must(FromText("a.fbx", Sample("arm.fbx")));
  const Asset again = Reread(given, "a.fbx");
  EXPECT_THAT(again.mesh.positions, Near(given.mesh.positions));
  EXPECT_THAT(Played(again.scene).positions, Near(Played(given.scene).positions));
  EXPECT_EQ(First(again).fbx.points, First(given).fbx.points);
  EXPECT_EQ(First(again).polygons[0].size(), 4);
  EXPECT_EQ(again.scene.fbx->centimetres, 2.54);
  EXPECT_THAT(again.scene.fbx->axes, ElementsAre(0, 2, 1));
  ASSERT_EQ(again.scene.nodes.size(), given.scene.nodes.size());
  for (size_t n = 0; n < given.scene.nodes.size(); ++n) {
    EXPECT_EQ(again.scene.nodes[n].name, given.scene.nodes[n].name);
    EXPECT_EQ(again.scene.nodes[n].children, given.scene.nodes[n].children);
  }
}

TEST(FbxWriter, MeshesOnOneSkeletonShareItsBindPose) {
  Scene scene = SceneOf(ToGeometry(Sphere(4)));
  scene.meshes.push_back(scene.meshes[0]);
  scene.AddNode({.mesh = 1}, kNone);
  const uint32_t hip = scene.AddNode({.name = "hip"}, kNone);
  const uint32_t knee = scene.AddNode({.name = "knee"}, hip);
  scene.nodes[knee].transform.rotation = Eigen::AngleAxisd(1, Vec3::UnitX());
  scene.skins.push_back({.joints = {hip, knee}, .inverse_binds = {2, Eigen::Affine3d::Identity()}});
  for (const uint32_t part : {0, 1}) {
    scene.nodes[part].skin = 0;
    Geometry& geometry = scene.meshes[part].geometries[0];
    geometry.skin = {4, std::vector<Influence>(4 * geometry.vertex_count())};
    for (size_t i = 0; i < geometry.vertex_count(); ++i)
      geometry.skin.influences[4 * i] = {part, 1};
  }
  const Asset given = Shown(scene);
  const Asset again = Reread(given, "a.fbx");
  ASSERT_EQ(again.mesh.triangle_count(), given.mesh.triangle_count());
  for (size_t corner = 0; corner < given.mesh.triangles.size(); ++corner)
    ASSERT_LT((PositionIn(again.mesh, again.mesh.triangles[corner]) -
               PositionIn(given.mesh, given.mesh.triangles[corner]))
                  .norm(),
              1e-6);
  for (const Skin& skin : again.scene.skins) {
    for (const Eigen::Affine3d& inverse_bind : skin.inverse_binds)
      EXPECT_TRUE(inverse_bind.matrix().isIdentity(1e-6));
  }
}

TEST(FbxWriter, AnyTurnPlaysTheSameBetweenItsKeys) {
  std::mt19937 random(5);
  std::normal_distribution<float> normal;
  Scene scene = SceneOf(ToGeometry(Sphere(4)));
  Keys keys{Interpolation::kLinear,
            {0, 1},
            {0, 0, 0, 1, 0, std::sqrt(0.5F), 0, std::sqrt(0.5F)}};  // a gimbal's lock
  for (int k = 2; k < 20; ++k) {
    keys.times.push_back(static_cast<float>(k));
    const Eigen::Vector4f turn =
        Eigen::Vector4f::NullaryExpr([&] { return normal(random); }).normalized();
    keys.values.insert(keys.values.end(), turn.begin(), turn.end());
  }
  scene.animations.push_back({"tumble", {{0, Channel::kRotation, keys, {}}}});
  const Keys again = Reread(Shown(scene), "a.fbx").scene.animations.at(0).channels.at(0).keys;
  for (int step = 0; step < 500; ++step)
    EXPECT_LT(again.RotationAt(0.038 * step).angularDistance(keys.RotationAt(0.038 * step)), 0.006)
        << step;
}

}  // namespace
}  // namespace smoothmap::test
