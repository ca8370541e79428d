#include "asset/formats/obj/obj.h"
#include "tests/support/meshes.h"
#include "tests/transfer/transfers.h"
#include "transfer/job/edit.h"
#include "transfer/morphs/morphs.h"
#include "transfer/morphs/shapes.h"

namespace smoothmap::test {
namespace {

// An egg on two joints, with blended weights, under a small, turned armature; saved with its upper
// joint bent.
Asset PosedEgg() {
  Geometry egg = ToGeometry(Moved(Sphere(2), Eigen::Affine3d(Eigen::Scaling(50.0, 100.0, 30.0))));
  egg.skin.width = 4;
  for (size_t i = 0; i < egg.vertex_count(); ++i) {
    const auto upper = static_cast<float>(egg.Position(i).y() / 200 + 0.5);
    std::ranges::copy(StrongestFour({{0, 1 - upper}, {1, upper}}),
                      std::back_inserter(egg.skin.influences));
  }
  egg.targets.emplace_back()[kPositions].AddOffset(3, {10, 0, 0});
  Scene scene = SceneOf(egg);
  scene.meshes[0].morph_names = {"dent"};
  scene.meshes[0].weights = {0.5};
  scene.nodes[0].skin = 0;
  const Eigen::Quaterniond turn(Eigen::AngleAxisd(1, Vec3::UnitX()));
  const uint32_t armature =
      scene.AddNode({"armature", {}, {Vec3::UnitY(), turn, Vec3::Constant(0.01), {}}}, kNone);
  const uint32_t low = scene.AddNode({"low"}, armature);
  const uint32_t high = scene.AddNode({"high", {}, {{0, 20, 0}, turn, Vec3::Ones(), {}}}, low);
  scene.AddNode({"socket", {}, {{0, 90, 0}, turn, Vec3::Ones(), {}}}, high);
  scene.skins = {{{low, high},
                  {Eigen::Affine3d::Identity(), Eigen::Affine3d(Eigen::Translation3d(0, -20, 0))}}};
  const auto key = [](std::vector<float> values) {
    return Keys{Interpolation::kLinear, {0}, std::move(values)};
  };
  scene.animations = {{"nod",
                       {{armature, Channel::kRotation, key({0, 0.6, 0, 0.8}), {}},
                        {armature, Channel::kTranslation, key({1, 2, 3}), {}},
                        {low, Channel::kTranslation, key({0, 30, 0}), {}},
                        {high, Channel::kRotation, key({0, 0, 0.6, 0.8}), {}},
                        {0, Channel::kWeights, key({2}), {}}}}};
  return Shown(scene);
}

std::vector<std::string> NodeNames(const Asset& asset) {
  std::vector<std::string> names;
  for (const uint32_t node : asset.pose.shown) names.push_back(asset.scene.nodes[node].name);
  return names;
}

TEST(AssetTransfer, APosedRigPlaysOnASimilarTargetAsOnItself) {
  const Asset source = PosedEgg();
  const Eigen::Affine3d motion = SomeRigidMotion() * Eigen::Scaling(3.0);
  const Asset target = Bare(Moved(source.mesh, motion));
  for (const bool wrap : {false, true}) {
    Notes notes;
    const Asset result = Reread(Must(Carried(source, target, {.wrap = wrap}, notes)), "a.glb");
    EXPECT_THAT(result.mesh.positions, Near(target.mesh.positions, 1e-4));
    EXPECT_THAT(Played(result.scene).positions,
                Near(Moved(Played(source.scene), motion).positions, 1e-3));
    EXPECT_LT(
        (result.pose.worlds.back().translation() - motion * source.pose.worlds.back().translation())
            .norm(),
        1e-4);
    EXPECT_THAT(notes.lines(), IsEmpty());
  }
}

TEST(AssetTransfer, AMirroredMeshStillFacesOutwardOnceItHasASkin) {
  const Asset source = PosedEgg();
  Scene scene = SceneOf(ToGeometry(source.mesh));
  scene.nodes[0].transform.scale.y() = -1;
  const uint32_t hat = scene.AddNode({"hat"}, 0);
  scene.nodes[hat].transform.translation = {1, 2, 3};
  const Asset target = Shown(scene);
  Notes notes;
  const Asset result = Must(Carried(source, target, Only("skin"), notes));
  EXPECT_THAT(result.mesh.positions, Near(target.mesh.positions));
  EXPECT_EQ(result.mesh.triangles, target.mesh.triangles);
  EXPECT_GT(result.pose.worlds[0].linear().determinant(), 0);
  EXPECT_TRUE(result.pose.worlds[hat].isApprox(target.pose.worlds[hat]));
}

TEST(AssetTransfer, AnOldRigGivesWayAndIsNamed) {
  const Asset source = PosedEgg();
  Asset target = source;
  for (Node& node : target.scene.nodes) node.name = "old " + node.name;
  target.scene.meshes[0].morph_names = {"own"};
  Notes notes;
  const Asset result = Must(Carried(source, target, Only("skin"), notes));
  EXPECT_THAT(result.mesh.positions, Near(target.mesh.positions));
  EXPECT_THAT(NodeNames(result),
              ElementsAre("old mesh", "armature", "low", "high", "socket", "old socket"));
  EXPECT_THAT(result.scene.meshes[0].morph_names, ElementsAre("own"));
  EXPECT_THAT(OffsetsOf(ShownMorphs(result)[0], result).values,
              testing::Pointwise(testing::FloatNear(1e-5),
                                 OffsetsOf(ShownMorphs(target)[0], target).values));
  ASSERT_EQ(result.scene.animations.at(0).channels.size(), 1);  // that of its own morph
  EXPECT_EQ(result.scene.skins.size(), 1);
  EXPECT_THAT(notes.lines(),
              ElementsAre(HasSubstr(R"("old low", "old high")"), HasSubstr("\"nod\"")));

  target.scene.extensions_used = {"XYZ_names_nodes"};
  EXPECT_EQ(Must(Carried(source, target, Only("skin"), notes)).scene.nodes[3].name, "old high");
  EXPECT_THAT(notes.lines(), Says("XYZ_names_nodes"));
}

TEST(AssetTransfer, WhatIsReplacedOrCannotBeCarriedIsNamed) {
  const Asset box = Must(BoxWith({}));
  const auto notes_of = [&](const TransferOptions& options) {
    Notes notes;
    Must(Carried(box, box, options, notes));
    return notes.lines();
  };
  EXPECT_THAT(notes_of({}), testing::AllOf(Says("TEXCOORD_0"), Says(R"("paint", "flat")"),
                                           Says("\"peak\""), Says("\"top\""), Says("\"rise\"")));
  EXPECT_THAT(notes_of(Only("colors, Animations")),
              ElementsAre(HasSubstr("no colours"), HasSubstr("are replaced: \"rise\"")));
  Notes unrigged;
  Must(Carried(box, Bare(box.mesh), Only("animations"), unrigged));
  EXPECT_THAT(unrigged.lines(), Says("needs the source's skin"));
  EXPECT_THAT(notes_of(Only("materials")), Says("--bake"));
  EXPECT_TRUE(Refused(Carry::Parse("skin,bones"), {"\"bones\"", "morphs"}));
}

TEST(AssetTransfer, AWrapHasOnlyWhatIsCarried) {
  const Asset box = Must(BoxWith({{"/nodes/2/rotation", "[0, 0, 0.6, 0.8]"}}));
  Notes notes;
  const Asset result = Must(Carried(box, box, {.carry = Carry{.uvs = true}, .wrap = true}, notes));
  EXPECT_THAT(result.mesh.positions, Near(box.mesh.positions));
  const Carry has = KindsOf(result);
  EXPECT_TRUE(has.uvs);
  EXPECT_FALSE(has.materials || has.skin || has.morphs || has.animations);
}

TEST(AssetTransfer, AWrapsNormalsAreThoseOfTheNewShape) {
  Geometry ball = ToGeometry(Sphere(3));
  ball.attributes[kNormals] = {3, ball.positions, {}};
  const Vec3 axes(1, 2, 0.5);
  Notes notes;
  const Asset result =
      Must(Carried(Shown(SceneOf(ball)), Bare(Moved(Sphere(3), Eigen::Affine3d(axes.asDiagonal()))),
                   {.wrap = true}, notes));
  for (size_t i = 0; i < ball.vertex_count(); ++i) {
    const Vec3 normal((*First(result).Find(kNormals))[i].data());
    EXPECT_GT(normal.dot(ball.Position(i).cwiseQuotient(axes).normalized()), 0.998);
  }
}

TEST(AssetTransfer, EveryVertexOfSeveralMeshesKeepsItsNumberDespiteSeams) {
  const Asset source = Must(FromText("box.obj", Sample("box.obj")));
  const Asset target = Must(BoxWith({{"/nodes/-", R"({"mesh": 0, "scale": [0.1, 0.1, 0.1]})"},
                                     {"/scenes/0/nodes", "[0, 1, 3]"}}));
  Notes notes;
  const Asset result = Reread(Must(Carried(source, target, Only("uvs"), notes)), "a.glb", &notes);
  ASSERT_GT(result.mesh.vertex_count(), 16);
  EXPECT_THAT(std::span(result.mesh.positions).first(48), Near(target.mesh.positions));
  EXPECT_EQ(result.mesh.triangle_count(), 24);
  EXPECT_EQ(result.scene.nodes.size(), target.scene.nodes.size());
}

TEST(Shapes, GoInAndComeOutAsWholeMeshes) {
  Asset asset = Bare(Sphere(1));
  Geometry smile = ToGeometry(asset.mesh);
  smile.positions[30] += 0.25;
  const ShapeReader reader(asset.mesh);
  const SparseRows offsets = Must(reader.Read(FormatObj(smile)));
  EXPECT_THAT(offsets.vertices, ElementsAre(10));
  for (const char* name : {"../smile", "..\nSmile"}) MorphAdder(asset).Add(name, 0, offsets);
  const ShapeWriter writer(asset);
  EXPECT_EQ(writer.FileName(0), "_._smile.obj");
  EXPECT_THAT(Shown(ParseObj(writer.Format(1))).mesh.positions, Near(smile.positions));
  EXPECT_TRUE(Refused(reader.Read("v 0 0 0\n"), {"1 vertices", "42"}));
  EXPECT_TRUE(Refused(reader.Read(FormatObj(ToGeometry(Renumbered(asset.mesh, Shuffled(42, 1))))),
                      {"vertex order"}));
}

}  // namespace
}  // namespace smoothmap::test
