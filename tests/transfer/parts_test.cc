#include "asset/scene/ignore.h"
#include "tests/support/meshes.h"
#include "tests/transfer/transfers.h"
#include "transfer/rig/rig_fit.h"

namespace smoothmap::test {
namespace {

// Each vertex to the nearest of the other mesh, once that is divided by `stretch`.
Correspondence NearestLink(const Mesh& source, const Mesh& target,
                           const Vec3& stretch = Vec3::Ones()) {
  const Both<Mesh> meshes = {source,
                             Moved(target, Eigen::Affine3d(stretch.cwiseInverse().asDiagonal()))};
  Both<PointMap> maps;
  for (const size_t side : {kSource, kTarget}) {
    for (size_t i = 0; i < meshes[side].vertex_count(); ++i) {
      maps[side].vertices.push_back(
          std::ranges::min(Iota(meshes[1 - side].vertex_count()), {}, [&](uint32_t j) {
            return (PositionIn(meshes[1 - side], j) - PositionIn(meshes[side], i)).squaredNorm();
          }));
    }
  }
  return Must(Correspondence::Of({&source, &target}, maps));
}

uint32_t AddPart(Scene& scene, const std::string& name, const Mesh& mesh, uint32_t parent,
                 const Vec3& place = Vec3::Zero()) {
  Node node{.name = name, .mesh = static_cast<uint32_t>(scene.meshes.size())};
  node.transform.translation = place;
  scene.meshes.push_back(MeshOf(ToGeometry(mesh)));
  return scene.AddNode(node, parent);
}

// An egg from y = -1 to 1 as two rigid halves, of which the upper nods. Nodes 0 and 1 are those.
Scene HalvedEgg() {
  const Mesh egg = Moved(Sphere(3), Eigen::Affine3d(Eigen::Scaling(0.4, 1.0, 0.4)));
  Both<Mesh> halves;
  for (size_t f = 0; f < egg.triangle_count(); ++f) {
    const auto [a, b, c] = FaceIn(egg, f);
    const bool upper = (PositionIn(egg, a) + PositionIn(egg, b) + PositionIn(egg, c)).y() > 0;
    Mesh& half = halves[upper ? 1 : 0];
    const auto copy = [&](uint32_t vertex) {
      return AddVertex(half, PositionIn(egg, vertex) + Vec3(0, upper ? 0.01 : 0, 0));
    };
    AddFace(half, {copy(a), copy(b), copy(c)});
  }
  Scene scene;
  AddPart(scene, "upper", halves[1], AddPart(scene, "lower", halves[0], kNone));
  scene.AddNode({"crown"}, 1);
  scene.nodes[2].transform.translation.y() = 1;
  scene.animations = {
      {"nod", {{1, Channel::kRotation, {Interpolation::kLinear, {0}, {0.28F, 0, 0, 0.96F}}, {}}}}};
  return scene;
}

Mesh WholeEgg(const Vec3& stretch = Vec3::Ones()) {
  return Moved(Sphere(4), Eigen::Affine3d(stretch.cwiseProduct(Vec3(0.4, 1, 0.4)).asDiagonal()));
}

// The weight of the node called "upper" at each vertex.
std::vector<float> UpperWeights(const Asset& asset) {
  std::vector<float> weights;
  for (const SkinWeights& own : NodeWeights(asset)) {
    weights.push_back(0);
    for (const auto& [node, weight] : own)
      weights.back() += asset.scene.nodes[node].name == "upper" ? weight : 0;
  }
  return weights;
}

Asset Across(Asset source, Asset target, const TransferOptions& options,
             const Vec3& stretch = Vec3::Ones()) {
  Notes notes;
  return Must(Transfer(NearestLink(source.mesh, target.mesh, stretch), {}, {}, source, target,
                       options, notes))
      .asset;
}

TEST(Parts, RigidSegmentsBlendOnOnePiece) {
  const Asset result = Across(Shown(HalvedEgg()), Bare(WholeEgg()), Only("skin"));
  const std::vector<float> weights = UpperWeights(result);
  for (size_t i = 0; i < weights.size(); ++i) {
    const double y = PositionIn(result.mesh, i).y();
    if (std::abs(y) > 0.25) {
      EXPECT_EQ(weights[i], y > 0 ? 1 : 0) << y;
    }
  }
  for (size_t f = 0; f < result.mesh.triangle_count(); ++f) {
    const auto [a, b, c] = FaceIn(result.mesh, f);
    EXPECT_LT(std::abs(weights[a] - weights[b]), 0.7);
  }
}

TEST(Parts, RigidSegmentsStayRigidInAWrap) {
  const Asset source = Shown(HalvedEgg());
  const Vec3 stretch(3, 2, 1.5);
  const Asset result = Across(source, Bare(WholeEgg(stretch)), {.wrap = true}, stretch);
  for (const Instance& instance : source.instances) {
    const auto scale = [&](size_t i) {
      const auto span = [&](const Mesh& mesh) {
        return (PositionIn(mesh, instance.first_vertex + i) -
                PositionIn(mesh, instance.first_vertex))
            .norm();
      };
      return span(result.mesh) / span(source.mesh);
    };
    EXPECT_NEAR(scale(1), 2.2, 0.4);
    for (const size_t i : {100, 500, 1000, 1500}) EXPECT_NEAR(scale(i), scale(1), 1e-6);
  }
}

TEST(Parts, HairDoesNotWeighTheShouldersThatItHangsOver) {
  Scene scene = HalvedEgg();
  scene.AddNode({"tail", {}, {{0, -1, 0}, Eigen::Quaterniond::Identity(), Vec3::Ones(), {}}}, 0);
  AddPart(scene, "hair", Ellipsoid({0, -0.45, 0.38}, {0.2, 0.35, 0.07}), 1);
  scene.nodes[1].children = {2, 4};
  const Asset result = Across(Shown(scene), Bare(WholeEgg()), Only("skin"));
  const std::vector<float> weights = UpperWeights(result);
  for (size_t i = 0; i < weights.size(); ++i) {
    if (PositionIn(result.mesh, i).y() < -0.25) {
      ASSERT_EQ(weights[i], 0) << PositionIn(result.mesh, i);
    }
  }
}

TEST(Parts, AnIgnoredFloorStaysAsItWasAndIgnoredHairFollows) {
  Scene scene;
  AddPart(scene, "body", WholeEgg(), kNone);
  const uint32_t stage = scene.AddNode({"stage"}, kNone);
  AddPart(scene, "floor", Moved(Sheet(2), Eigen::Affine3d(Eigen::Scaling(9.0))), stage,
          {-4, -4, -1});
  AddPart(scene, "hair.001", Ellipsoid({0, 1, 0}, {0.2, 0.1, 0.2}), kNone);
  Asset target = Shown(scene);
  EXPECT_THAT(PartNames(target), ElementsAre("body", "floor", "hair.001", "stage"));
  const Mesh matched = Must(MeshWithout(target, {{"stage", "h*r*"}}));
  EXPECT_EQ(Must(Repair(matched)).report.components, 1);
  EXPECT_EQ(matched.triangle_count(), target.mesh.triangle_count());
  EXPECT_TRUE(Refused(MeshWithout(target, {{"*"}}), {"all of its faces"}));

  Asset source = Shown(HalvedEgg());
  Notes notes;
  const Asset result =
      Must(Transfer(NearestLink(source.mesh, matched), {}, {}, source, target, {}, notes)).asset;
  EXPECT_THAT(notes.lines(), ElementsAre(HasSubstr("\"floor\" are ignored")));
  EXPECT_EQ(result.scene.nodes[2].skin, kNone);
  EXPECT_EQ(UpperWeights(result).back(), 1);
}

TEST(Parts, ObjGroupsAndMaterialsCanBeIgnored) {
  const Asset asset =
      Must(FromText("a.obj",
                    "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\no a\nf 1 2 3\ng lid\nf 2 3 4\n"
                    "o b\nf 1 2 4 3\nusemtl red\nf 1 3 4\n"));
  const auto kept = [&](const std::string& name) {
    const Mesh mesh = Must(MeshWithout(asset, {&name, 1}));
    std::string flags;
    for (size_t f = 0; f < 5; ++f) flags += FaceIn(mesh, f) == FaceIn(asset.mesh, f) ? '1' : '0';
    return flags;
  };
  EXPECT_THAT((std::array{kept("a"), kept("lid"), kept("b"), kept("red"), kept("*x")}),
              ElementsAre("00111", "10111", "11000", "11110", "11111"));
}

// 100 points, each with `further` after its coordinates.
std::string CloudText(const std::string& before, const std::string& further) {
  std::string text;
  for (int i = 0; i < 100; ++i)
    text += fmt::format("{}{} {} 0.5{}\n", before, i % 10, i / 10, further);
  return text;
}

TEST(Clouds, KeepTheirNormalsAndColoursThroughEveryFormat) {
  for (const std::string further :
       {" 0 -0.6 0.8 255 0 51", " -1200 255 0 51 0 -0.6 0.8", " 1 0 0.2 0 -0.6 0.8"}) {
    const Asset cloud = Must(FromText("a.xyz", "100\nX Y Z and more\n" + CloudText("", further)));
    for (const Asset& asset :
         {cloud, Reread(cloud, "a.ply"), Reread(cloud, "a.obj"), Reread(cloud, "a.glb")}) {
      EXPECT_EQ(asset.mesh.positions, cloud.mesh.positions);
      EXPECT_THAT(asset.mesh.triangles, IsEmpty());
      EXPECT_THAT((*First(asset).Find(kNormals))[99], Near({0, -0.6, 0.8}));
      EXPECT_NEAR(ColourAt(asset, 99)[2], 0.2, 1e-3);
    }
  }
  EXPECT_THAT(Must(FromText("a.xyz", CloudText("", " 7.5 3"))).scene.notes.lines(),
              Says("2 of its columns"));
}

TEST(Clouds, DamagedOnesAreRefused) {
  EXPECT_TRUE(Refused(FromText("a.xyz", "101\n" + CloudText("", "")), {"101", "100"}));
  EXPECT_TRUE(
      Refused(FromText("a.xyz", CloudText("", " 1") + "1 2 3\n"), {"line 101", "3 values"}));
  EXPECT_TRUE(Refused(FromText("a.xyz", "id x y z\n" + CloudText("7 ", "")), {"line 1", "header"}));
  EXPECT_TRUE(Refused(FromText("a.xyz", "1 2 3\n"), {"no faces", "100"}));
  EXPECT_TRUE(
      Refused(FromText("a.obj", CloudText("v ", "") + "vt 0 0\n"), {"no faces", "cut short"}));
}

}  // namespace
}  // namespace smoothmap::test
