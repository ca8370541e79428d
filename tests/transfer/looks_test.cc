#include "transfer/looks/looks.h"
#include "asset/image/png.h"
#include "asset/materials/packed_uvs.h"
#include "asset/materials/texture_use.h"
#include "tests/support/meshes.h"
#include "tests/transfer/transfers.h"

namespace smoothmap::test {
namespace {

// A sheet whose UVs are `layout` times its x and y.
Scene Unwrapped(const Eigen::Affine2d& layout) {
  Geometry sheet = ToGeometry(Sheet(4));
  Attribute& uvs = sheet.attributes[UvSetName(0)] = {2, {}, {}};
  for (size_t i = 0; i < sheet.vertex_count(); ++i)
    std::ranges::copy((layout * sheet.Position(i).head<2>()).eval(),
                      std::back_inserter(uvs.values));
  return SceneOf(sheet);
}

// Red rises with x and green with y, and the normals lean towards x.
Asset PaintedSheet() {
  Scene scene = Unwrapped(Eigen::Affine2d::Identity());
  Pixels ramp{256, 256, {}};
  for (int i = 0; i < 256 * 256; ++i)
    ramp.texels.push_back({static_cast<uint8_t>(i % 256), static_cast<uint8_t>(i / 256), 0, 255});
  scene.appearance.images = {{"", FormatPng(ramp)},
                             {"", FormatPng(Pixels{1, 1, {{204, 128, 230, 255}}})}};
  scene.appearance.materials = {{.name = "paint", .maps = {{"map_Kd -clamp on", 0}, {"norm", 1}}}};
  scene.meshes[0].geometries[0].polygon_materials.assign(32, 0);
  return Shown(scene);
}

TEST(Bake, DrawsColoursAndTurnsNormalsIntoAnotherLayoutAndPadsIt) {
  // In the middle of the texture, with x running up the image and y to the left.
  Eigen::Affine2d layout = Eigen::Affine2d::Identity();
  layout.affine() << 0, -0.5, 0.75, -0.5, 0, 0.75;
  Notes notes;
  const Asset result =
      Must(Carried(PaintedSheet(), Shown(Unwrapped(layout)), {.bake = BakeOptions{128}}, notes));
  const Appearance& appearance = result.scene.appearance;
  const Json& json = appearance.materials.at(0).gltf;
  const auto image = [&](const Json& use) {
    return Must(
        Pixels::Decode(appearance.images[TextureUse::Of(appearance, use).value().image].bytes));
  };
  const Pixels colours = image(ColourTextureOf(json));
  const Pixels normals = image(json["normalTexture"]);
  EXPECT_EQ(colours.width, 128);
  for (const double x : {-0.4, 0.0, 0.37, 1.0}) {
    const Eigen::Vector2d uv = layout * Eigen::Vector2d(x, 0.6);
    EXPECT_LT((colours.Sample(uv) - Eigen::Array4d(std::max(x, 0.0), 0.6, 0, 1)).abs().maxCoeff(),
              0.01)
        << x;
    EXPECT_LT((normals.Sample(uv) - Eigen::Array4d(0.5, 0.8, 0.9, 1)).abs().maxCoeff(), 0.01) << x;
  }
  EXPECT_EQ(UvAt(result, 4), UvAt(Shown(Unwrapped(layout)), 4));
  EXPECT_THAT(notes.lines(), IsEmpty());
}

TEST(Bake, RefusesWhatItCannotDrawAndNamesOverlaps) {
  Notes notes;
  const auto baked = [&](const Asset& source, const Scene& target) {
    return Carried(source, Shown(target), {.bake = BakeOptions{64}}, notes);
  };
  const auto tiled = [](double times) {
    return Unwrapped(Eigen::Affine2d(Eigen::Scaling(times, times)));
  };
  Asset source = PaintedSheet();
  EXPECT_TRUE(Refused(baked(source, SceneOf(ToGeometry(Sheet(4)))), {"target", "no UVs"}));
  EXPECT_TRUE(Refused(baked(source, tiled(1000)), {"target", "limit"}));
  EXPECT_TRUE(Refused(baked(Bare({Sheet(12).positions, {}}), tiled(1)), {"source", "no faces"}));
  EXPECT_TRUE(baked(source, tiled(1.8)).ok());
  EXPECT_THAT(notes.lines(), Says("overlap"));
  source.scene.appearance.images[0].bytes.replace(16, 4, std::string("\0\0\x80\0", 4));
  EXPECT_TRUE(Refused(baked(source, tiled(1)), {"source", "32768 by 256", "16384"}));
}

Eigen::Affine2d Scaled(double u, double v) { return Eigen::Affine2d(Eigen::Scaling(u, v)); }

// As glTF has it, with a transform on both of its textures.
Scene TransformedSheet(const Eigen::Affine2d& stored, double scale, double offset) {
  Scene scene = Unwrapped(stored);
  scene.appearance = Reread(PaintedSheet(), "a.glb").scene.appearance;
  FilterTextureUses(scene.appearance.materials[0].gltf,
                    [&](const std::string& /*role*/, Json& use) {
                      use["extensions"]["KHR_texture_transform"] = {{"scale", {scale, scale}},
                                                                    {"offset", {offset, 0}}};
                      return true;
                    });
  scene.meshes[0].geometries[0].polygon_materials.assign(32, 0);
  return scene;
}

// The red and green that a viewer shows, less the x and y, at the worst of the faces' centres.
double WorstColourError(const Asset& asset) {
  const Appearance& appearance = asset.scene.appearance;
  double worst = 0;
  for (size_t face = 0; face < 32; ++face) {
    const Json& material = appearance.materials.at(First(asset).MaterialOf(face)).gltf;
    const TextureUse use = TextureUse::Of(appearance, ColourTextureOf(material)).value();
    Eigen::Vector2d uv = Eigen::Vector2d::Zero();
    Eigen::Array2d place = Eigen::Array2d::Zero();
    for (size_t corner = 3 * face; corner < 3 * face + 3; ++corner) {
      uv += Eigen::Vector2d(UvAt(asset, corner).data()) / 3;
      place += First(asset).Position(First(asset).polygons.items[corner]).head<2>().array() / 3;
    }
    const Pixels image = Must(Pixels::Decode(appearance.images[use.image].bytes));
    worst = std::max(
        worst, (image.Sample(use.transform * uv, use.tiling).head<2>() - place).abs().maxCoeff());
  }
  return worst;
}

TEST(Bake, GivesEachUdimTileAMaterialAndKeepsTheUvs) {
  const Asset target = Shown(Unwrapped(Eigen::Translation2d(0, -1) * Scaled(2, 2)));
  Notes notes;
  const Asset result = Must(Carried(PaintedSheet(), target, {.bake = BakeOptions{64}}, notes));
  std::vector<std::string> names;
  for (const Material& material : result.scene.appearance.materials) names.push_back(material.name);
  EXPECT_THAT(
      names, testing::UnorderedElementsAre("baked.1001", "baked.1002", "baked.1011", "baked.1012"));
  EXPECT_LT(WorstColourError(result), 0.01);
  EXPECT_EQ(UvAt(result, 95), UvAt(target, 95));
  EXPECT_THAT(notes.lines(), IsEmpty());
}

TEST(Bake, LeavesASparedMaterialAsItWas) {
  Scene scene = TransformedSheet(Scaled(1, 1), 3, 0);
  scene.appearance.materials.push_back(scene.appearance.materials[0]);
  scene.appearance.materials[1].name = "eyes";
  scene.meshes[0].geometries[0].polygon_materials[7] = 1;
  Notes notes;
  const Asset result =
      Must(Carried(PaintedSheet(), Shown(scene), {.bake = BakeOptions{64, {"ey*"}}}, notes));
  const std::vector<Material>& materials = result.scene.appearance.materials;
  EXPECT_EQ(materials.at(First(result).MaterialOf(7)).gltf, scene.appearance.materials[1].gltf);
  EXPECT_NE(materials.at(First(result).MaterialOf(6)).gltf, scene.appearance.materials[0].gltf);
  EXPECT_THAT(notes.lines(), ElementsAre("the target's materials are replaced: \"paint\""));
}

TEST(PackedUvs, CountWhereverUvsPartFromTheirMaterial) {
  for (const double range : {1.0 / 16, 4095.0}) {
    const Asset packed = Shown(TransformedSheet(
        Eigen::Translation2d(-range / 4, 0) * Scaled(range, range), 1 / range, 0.25));
    const Asset plain = Reread(PaintedSheet(), "a.glb");
    Notes notes;
    for (const TransferOptions& options : {Only("uvs"), Only("materials"), TransferOptions{},
                                           TransferOptions{.bake = BakeOptions{64}}}) {
      EXPECT_LT(WorstColourError(Reread(Must(Carried(packed, plain, options, notes)), "a.glb")),
                0.01);
      EXPECT_LT(WorstColourError(Reread(Must(Carried(plain, packed, options, notes)), "a.glb")),
                0.01);
    }
  }
}

TEST(PackedUvs, AnArtistsTransformStaysUnlessTheFileWasQuantised) {
  for (const double scale : {0.5, 4.0}) {
    Scene scene = TransformedSheet(Scaled(1, 1), scale, 0);
    const std::vector<double> before = UvAt(Shown(scene), 95);
    UnpackUvs(scene);
    EXPECT_EQ(UvAt(Shown(scene), 95), before);
    scene.was_quantised = true;
    UnpackUvs(scene);
    EXPECT_THAT(UvAt(Shown(scene), 95), Near({scale * before[0], scale * before[1]}));
  }
}

TEST(CarriedUvs, FromAShatteredAtlasComeWithANote) {
  for (const bool is_shattered : {false, true}) {
    Geometry fine = ToGeometry(Sheet(24));
    Attribute& uvs = fine.attributes[UvSetName(0)] = {2, {}, Iota(fine.polygons.items.size())};
    for (size_t corner = 0; corner < fine.polygons.items.size(); ++corner) {
      const Vec3 place = fine.Position(fine.polygons.items[corner]);
      const size_t face = corner / 3;
      uvs.values.insert(uvs.values.end(),
                        {place.x() + static_cast<double>(is_shattered ? face : 0), place.y()});
    }
    const Asset source = Shown(SceneOf(fine));
    Asset target = Bare(Sheet(7));
    Notes notes;
    const auto link = Must(Correspondence::InPlace({&source.mesh, &target.mesh}, {}));
    EXPECT_TRUE(CarryLooks(link, source, target, {.uvs = true}, notes).ok());
    EXPECT_EQ(testing::Value(notes.lines(), Says("--bake")), is_shattered);
  }
}

}  // namespace
}  // namespace smoothmap::test
