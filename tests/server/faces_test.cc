// Shapes and weights between the demo's actors. Each can make every expression by itself, and that
// is the truth.
#include "asset/formats/gltf/gltf.h"
#include "asset/formats/reading.h"
#include "core/numeric/search/triangle_index.h"
#include "examples/demo/actors.h"
#include "tests/support/live_server.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"
#include "transfer/morphs/morphs.h"
#include "transfer/rig/rig_fit.h"

namespace smoothmap::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using Tissue = Actor::Tissue;

Vec3 PlaceOf(const Mesh& mesh, size_t vertex) { return Vec3(&mesh.positions[3 * vertex]); }

struct Acted {
  Asset asset;
  std::vector<std::string> warnings;

  SparseRows Shape(const std::string& name) const {
    const std::vector<MorphName> morphs = ShownMorphs(asset);
    return OffsetsOf(morphs.at(std::ranges::find(morphs, name, &MorphName::name) - morphs.begin()),
                     asset);
  }

  // How many rays from the front meet the left eyeball of `actor`, whose mesh this is.
  int EyeballInSight(const Actor& actor, const SparseRows& shape) const {
    std::vector<Vec3> places;
    std::vector<Face> faces;
    Eigen::AlignedBox3d box;
    for (uint32_t i = 0; i < actor.tissues.size(); ++i) {
      places.emplace_back(PlaceOf(asset.mesh, i) + shape.OffsetOf(i));
      if (actor.tissues[i] == Tissue::kEyeball && places[i].x() > 0) box.extend(places[i]);
    }
    for (size_t f = 0; f < actor.mesh.triangle_count(); ++f)
      faces.push_back(CornersOf(actor.mesh.triangles, f));
    const TriangleIndex index(places, faces);
    const auto tissue_of = [&](uint32_t face) { return actor.tissues[faces[face][0]]; };
    int hits = 0;
    for (int ray = 0; ray < 40 * 40; ++ray) {
      const auto [row, column] = std::div(ray, 40);
      const Vec3 start = box.min() + box.sizes().cwiseProduct(Vec3(column / 40.0, row / 40.0, 9));
      const auto hit = index.Cast(start, -Vec3::UnitZ(),
                                  [&](uint32_t f) { return tissue_of(f) != Tissue::kLash; });
      hits += hit.has_value() && tissue_of(hit->face) == Tissue::kEyeball ? 1 : 0;
    }
    return hits;
  }
};

class FaceTransfer : public testing::Test {
 protected:
  Acted Carry(const Scene& source, const Scene& target, v1::TransferSpec spec = {}) const {
    Notes notes;
    spec.set_out_name("out.glb");
    const TransferResult result = Must(live.Connect().Transfer(
        {{"a.glb", Must(FormatGlb(source, notes))}, {"b.glb", Must(FormatGlb(target, notes))}},
        spec));
    Acted acted{Must(ParseAsset("out.glb", result.files.back().content, {})), {}};
    for (const v1::Warning& warning : result.summary.match().warnings())
      acted.warnings.push_back(warning.message());
    return acted;
  }

  // Without colours, so that shapes or weights are all that there is to carry.
  static Scene Plain(const Physiognomy& face,
                     const std::map<std::string, Expression>& expressions = ActorsExpressions()) {
    Scene scene = ActorScene(face, expressions);
    scene.meshes[0].geometries[0].attributes.erase(kVertexColours);
    return scene;
  }
  Acted Carry(const Physiognomy& source, const Physiognomy& target) const {
    return Carry(Plain(source), ActorScene(target));
  }

  // All that is near the lips and wholly on one jaw must go with it. Teeth keep their shape.
  static void ExpectAnOpenMouth(const Acted& acted, const Physiognomy& face) {
    const Actor rest = MakeActor(face);
    const Mesh open = MakeActor(face, {.jaw = 1}).mesh;
    const SparseRows shape = acted.Shape("jawOpen");
    const uint32_t lip = std::ranges::find(rest.tissues, Tissue::kLining) - rest.tissues.begin();
    const Vec3 corner = PlaceOf(rest.mesh, lip);
    const auto drop_of = [&](uint32_t i) { return (PlaceOf(rest.mesh, i) - PlaceOf(open, i)).y(); };
    const double most = drop_of(std::ranges::max(Iota(rest.tissues.size()), {}, drop_of));
    std::vector<uint32_t> lower_teeth;
    size_t checked = 0;
    for (uint32_t i = 0; i < rest.tissues.size(); ++i) {
      const Vec3 place = PlaceOf(rest.mesh, i);
      const bool is_in_front = std::abs(place.x()) < 0.3 * std::abs(corner.x()) &&
                               std::abs(place.y() - corner.y()) < 0.012 &&
                               place.z() > corner.z() - 0.005;
      if (rest.tissues[i] != Tissue::kTooth && !is_in_front) continue;
      ++checked;
      ASSERT_NEAR(-shape.OffsetOf(i).y(), drop_of(i), (0.1 + 0.25 * rest.jaw_weights[i]) * most)
          << i;
      if (rest.tissues[i] == Tissue::kTooth && rest.jaw_weights[i] == 1) lower_teeth.push_back(i);
    }
    EXPECT_GT(checked, 20);
    for (const uint32_t i : lower_teeth) {
      const Vec3 arm = PlaceOf(rest.mesh, i) - PlaceOf(rest.mesh, lower_teeth[0]);
      ASSERT_NEAR((arm + shape.OffsetOf(i) - shape.OffsetOf(lower_teeth[0])).norm(), arm.norm(),
                  1e-5);
    }
  }

  static void ExpectABlink(const Acted& acted, const Physiognomy& face) {
    const Actor rest = MakeActor(face);
    const SparseRows blink = acted.Shape("eyeBlinkLeft");
    EXPECT_LT(acted.EyeballInSight(rest, blink), acted.EyeballInSight(rest, {}) / 30);
    for (const uint32_t i : blink.vertices) {
      ASSERT_NE(rest.tissues[i], Tissue::kEyeball);
      ASSERT_TRUE(PlaceOf(rest.mesh, i).x() > 0 || blink.OffsetOf(i).norm() < 1e-3) << i;
    }
  }

  const LiveServer live;
  const Physiognomy toon = CartoonPhysiognomy();
};

TEST_F(FaceTransfer, AnUnlikeHeadOpensItsMouthAndShutsItsWiderEye) {
  const Acted acted = Carry({}, toon);
  EXPECT_THAT(acted.warnings, IsEmpty());
  ExpectAnOpenMouth(acted, toon);
  ExpectABlink(acted, toon);
  EXPECT_LT(acted.Shape("eyeBlinkLeft").size(), acted.asset.mesh.vertex_count() / 8);
}

TEST_F(FaceTransfer, EyeballsTurnInPlaceLashesFollowLidsAndOnlyTheTongueComesOut) {
  const Acted acted = Carry({}, toon);
  const Actor rest = MakeActor(toon);
  for (const auto& [name, tissue] : {std::pair("eyesLookLeft", Tissue::kEyeball),
                                     {"eyeBlinkLeft", Tissue::kLash},
                                     {"tongueOut", Tissue::kTongue}}) {
    const SparseRows shape = acted.Shape(name);
    const Mesh truth = MakeActor(toon, ActorsExpressions()[name]).mesh;
    double error = 0;
    double size = 0;
    for (uint32_t i = 0; i < rest.tissues.size(); ++i) {
      const Vec3 wanted = PlaceOf(truth, i) - PlaceOf(rest.mesh, i);
      EXPECT_TRUE(rest.tissues[i] != Tissue::kTooth || shape.OffsetOf(i).isZero()) << name;
      if (rest.tissues[i] != tissue) continue;
      error += (shape.OffsetOf(i) - wanted).norm();
      size += wanted.norm();
    }
    EXPECT_LT(error, (tissue == Tissue::kEyeball ? 0.1 : 0.35) * size) << name;
  }
}

TEST_F(FaceTransfer, NormalsTurnWithTheSkin) {
  const Acted acted = Carry({}, toon);
  const std::vector<MorphName> morphs = ShownMorphs(acted.asset);
  const size_t jaw = std::ranges::find(morphs, "jawOpen", &MorphName::name) - morphs.begin();
  const Geometry& geometry = acted.asset.GeometryOf(acted.asset.instances[0]);
  const MorphTarget& target = geometry.targets[jaw];
  std::vector<Vec3> places;
  std::vector<Face> faces;
  for (uint32_t i = 0; i < geometry.vertex_count(); ++i)
    places.emplace_back(geometry.Position(i) + target.at(kPositions).OffsetOf(i));
  for (size_t f = 0; f < acted.asset.mesh.triangle_count(); ++f)
    faces.push_back(CornersOf(acted.asset.mesh.triangles, f));
  const std::vector<Vec3> wanted = VertexNormals(places, faces);
  for (uint32_t i = 0; i < places.size(); ++i) {
    const Vec3 normal =
        Vec3((*geometry.Find(kNormals))[i].data()) + target.at(kNormals).OffsetOf(i);
    ASSERT_LT((normal - wanted[i]).norm(), 0.01) << i;
  }
}

TEST_F(FaceTransfer, LipsThatShareTheirPositionsPart) {
  Physiognomy shut = toon;
  shut.lip_gap = 0;
  ExpectAnOpenMouth(Carry({.lip_gap = 0}, shut), shut);
}

TEST_F(FaceTransfer, LidsShutOverAWhiteThatIsSewnToThem) {
  Physiognomy drawn = toon;
  drawn.has_eyeballs = false;
  const Acted acted = Carry({}, drawn);
  EXPECT_THAT(acted.warnings, IsEmpty());
  ExpectABlink(acted, drawn);
}

TEST_F(FaceTransfer, ABlinkThatSqueezesAPaintedEyeShutsARealOne) {
  Scene painted = Plain({.has_eyeballs = false});
  Geometry& geometry = painted.meshes[0].geometries[0];
  std::map<std::array<double, 3>, uint32_t> firsts;
  for (uint32_t& vertex : geometry.polygons.items) {
    const Vec3 place = geometry.Position(vertex);
    vertex = firsts.try_emplace({place.x(), place.y(), place.z()}, vertex).first->second;
  }
  const Acted acted = Carry(painted, ActorScene(toon));
  EXPECT_THAT(acted.warnings, IsEmpty());
  ExpectABlink(acted, toon);
}

TEST_F(FaceTransfer, AMaskWithNoTeethNeedsNoLandmarks) {
  const Acted acted = Carry({.teeth = 0, .is_a_mask = true}, toon);
  EXPECT_THAT(acted.warnings, IsEmpty());
  ExpectAnOpenMouth(acted, toon);
  ExpectABlink(acted, toon);
}

TEST_F(FaceTransfer, AHeadFindsItsPlaceOnABodyWhichStaysStill) {
  Scene character = ActorScene(toon);
  character.meshes.push_back(MeshOf(ToGeometry(Sphere(3))));
  character.AddNode(
      {.transform = {.translation = {0, -0.75, 0}, .scale = {0.25, 0.6, 0.15}, .linear = {}},
       .mesh = 1},
      kNone);
  const Acted acted = Carry(Plain({}), character);
  EXPECT_THAT(acted.warnings, IsEmpty());
  ExpectAnOpenMouth(acted, toon);
  EXPECT_THAT(acted.asset.scene.meshes[1].morph_names, IsEmpty());
}

TEST_F(FaceTransfer, AMuzzleOpens) {
  const Physiognomy dog{.size = {0.06, 0.07, 0.13},
                        .eye_longitude = 0.75,
                        .mouth_width = 1.0,
                        .nose = 0.1,
                        .teeth = 0};
  const Physiognomy pug{.size = {0.07, 0.07, 0.1},
                        .eye_longitude = 0.7,
                        .mouth_width = 0.85,
                        .nose = 0.1,
                        .teeth = 0,
                        .detail = 0.9};
  ExpectAnOpenMouth(Carry(dog, pug), pug);
}

TEST_F(FaceTransfer, SealedLipsAndPaintedEyesAreNamedAndTheRestIsCarried) {
  const Acted sealed = Carry({}, {.nose = 0.18, .has_mouth = false});
  EXPECT_THAT(sealed.warnings, ElementsAre(HasSubstr("the shapes \"jawOpen\" cannot open")));
  ExpectABlink(sealed, {.nose = 0.18, .has_mouth = false});
  const Acted painted = Carry({}, {.nose = 0.18, .has_eyes = false});
  EXPECT_THAT(painted.warnings,
              ElementsAre(HasSubstr("\"eyeBlinkLeft\", \"eyeBlinkRight\" cannot shut")));
  ExpectAnOpenMouth(painted, {.nose = 0.18, .has_eyes = false});
}

TEST_F(FaceTransfer, AShapeThatABadMapTearsIsNamed) {
  const Mesh ball = Sphere(4);
  Geometry swelling = ToGeometry(ball);
  SparseRows& offsets = swelling.targets.emplace_back()[kPositions];
  v1::TransferSpec spec;
  for (uint32_t i = 0; i < ball.vertex_count(); ++i) {
    offsets.AddOffset(i, 0.5 * std::max(PlaceOf(ball, i).y(), 0.0) * Vec3::UnitY());
    const uint32_t image = i % 5 == 0 ? (7 * i) % ball.vertex_count() : i;
    const size_t corner = std::ranges::find(ball.triangles, image) - ball.triangles.begin();
    v1::Map& map = *spec.mutable_maps()->mutable_reverse();
    map.add_faces(corner / 3);
    for (size_t c = 0; c < 3; ++c) map.add_weights(c == corner % 3 ? 1 : 0);
  }
  Scene source = SceneOf(swelling);
  source.meshes[0].morph_names = {"swell"};
  Geometry egg = ToGeometry(ball);
  for (size_t k = 0; k < egg.positions.size(); k += 3) egg.positions[k] *= 1.3;
  Notes notes;
  spec.set_out_name("out.glb");
  const TransferResult result = Must(live.Connect().Transfer(
      {{"a.glb", Must(FormatGlb(source, notes))}, {"b.glb", Must(FormatGlb(SceneOf(egg), notes))}},
      spec));
  EXPECT_THAT(result.notes, testing::Contains(HasSubstr("the shapes \"swell\" tear")));
}

TEST_F(FaceTransfer, OneMapOntoACopyGivesTheShapesExactly) {
  const Physiognomy face{.lip_gap = 0};
  Scene copy = ActorScene(face);
  copy.nodes[0].transform = {.translation = {3, 1, 2},
                             .rotation = Eigen::Quaterniond(0.6, 0, 0.8, 0),
                             .scale = Vec3::Constant(10),
                             .linear = {}};
  const Acted source{Must(Asset::Of(Plain(face))), {}};
  v1::TransferSpec spec;
  for (const uint32_t i : Iota(source.asset.mesh.vertex_count()))
    spec.mutable_maps()->mutable_forward()->add_vertices(i);
  const Acted acted = Carry(source.asset.scene, copy, spec);
  for (const auto& [name, expression] : ActorsExpressions()) {
    const Both<SparseRows> shapes = {source.Shape(name), acted.Shape(name)};
    for (uint32_t i = 0; i < source.asset.mesh.vertex_count(); ++i) {
      const Vec3 wanted = copy.nodes[0].transform.Matrix().linear() * shapes[kSource].OffsetOf(i);
      ASSERT_LT((shapes[kTarget].OffsetOf(i) - wanted).norm(), 1e-5) << name << i;
    }
  }
}

Scene WithJawAndEyeJoints(const Physiognomy& face) {
  const Actor actor = MakeActor(face);
  Geometry geometry = ToGeometry(actor.mesh);
  geometry.skin.width = 4;
  for (uint32_t i = 0; i < actor.tissues.size(); ++i) {
    const auto jaw = static_cast<float>(actor.jaw_weights[i]);
    const uint32_t eye = geometry.Position(i).x() > 0 ? 2 : 3;
    const SkinWeights own = actor.tissues[i] == Tissue::kEyeball
                                ? SkinWeights{{{eye, 1}}}
                                : StrongestFour({{0, 1 - jaw}, {1, jaw}});
    geometry.skin.influences.insert(geometry.skin.influences.end(), own.begin(), own.end());
  }
  Scene scene;
  scene.skins.push_back({{scene.AddNode({.name = "head"}, kNone)}, {Eigen::Affine3d::Identity()}});
  for (const Vec3& pivot : actor.pivots) {
    scene.skins[0].joints.push_back(
        scene.AddNode({.name = std::to_string(scene.nodes.size()),
                       .transform = {.translation = pivot, .linear = {}}},
                      0));
    scene.skins[0].inverse_binds.emplace_back(Eigen::Translation3d(-pivot));
  }
  scene.meshes.push_back(MeshOf(std::move(geometry)));
  scene.AddNode({.mesh = 0, .skin = 0}, kNone);
  return scene;
}

TEST_F(FaceTransfer, AJawJointTakesTheLowerLipAndTeethAndEyeJointsSitInTheEyeballs) {
  const Acted acted = Carry(WithJawAndEyeJoints({}), ActorScene(toon));
  const Actor truth = MakeActor(toon);
  const std::vector<uint32_t>& joints = acted.asset.scene.skins.at(0).joints;
  const std::vector<SkinWeights> weights = NodeWeights(acted.asset);
  for (uint32_t i = 0; i < weights.size(); ++i) {
    const Vec3 place = PlaceOf(truth.mesh, i);
    const auto weight_on = [&](size_t joint) {
      return SharedWeight(weights[i], SkinWeights{{{joints[joint], 1}}});
    };
    if (truth.tissues[i] == Tissue::kEyeball) {
      ASSERT_EQ(weight_on(place.x() > 0 ? 2 : 3), 1) << i;
    } else if (truth.tissues[i] == Tissue::kTooth ||
               (std::abs(place.x()) < 0.008 && place.y() > -0.07 && place.z() > 0.065)) {
      ASSERT_NEAR(weight_on(1), truth.jaw_weights[i], 0.15) << i;
    }
  }
  for (const size_t eye : {1, 2})
    EXPECT_LT((acted.asset.pose.worlds[joints[1 + eye]].translation() - truth.pivots[eye]).norm(),
              1e-4);
}

TEST_F(FaceTransfer, AWrapOpensItsJawsAndItsBlinkStillShuts) {
  v1::TransferSpec spec;
  spec.set_wrap(true);
  const Acted acted =
      Carry(Plain({}), SceneOf(ToGeometry(MakeActor(toon, {.jaw = 0.8}).mesh)), spec);
  const Actor actor = MakeActor({});
  Both<Eigen::AlignedBox3d> rows;
  for (uint32_t i = 0; i < actor.tissues.size(); ++i) {
    if (actor.tissues[i] == Tissue::kTooth)
      rows[actor.jaw_weights[i] > 0 ? 1 : 0].extend(PlaceOf(acted.asset.mesh, i));
  }
  // They are 8 mm apart in the source, and the jaw drops by 15.
  EXPECT_NEAR((rows[0].center() - rows[1].center()).y(), 0.023, 0.005);
  EXPECT_LT(acted.EyeballInSight(actor, acted.Shape("eyeBlinkLeft")),
            acted.EyeballInSight(actor, {}) / 20);
}

TEST_F(FaceTransfer, AWrapShutsItsEyesWhereTheTargetsAreShut) {
  v1::TransferSpec spec;
  spec.set_wrap(true);
  const Mesh winking = MakeActor({.nose = 0.17, .detail = 1.2}, {.left_blink = 0.97}).mesh;
  const Acted acted = Carry(Plain({}, {}), SceneOf(ToGeometry(winking)), spec);
  const Acted source{Must(Asset::Of(Plain({}, {}))), {}};
  EXPECT_LT(acted.EyeballInSight(MakeActor({}), {}), source.EyeballInSight(MakeActor({}), {}) / 5);
}

}  // namespace
}  // namespace smoothmap::test
