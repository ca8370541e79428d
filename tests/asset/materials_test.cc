#include <filesystem>
#include <random>

#include "asset/image/png.h"
#include "asset/materials/texture_use.h"
#include "client/io/asset_file.h"
#include "client/io/kept_model.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace smoothmap::test {
namespace {

std::string OnePixel(Pixels::Texel texel) { return FormatPng(Pixels{1, 1, {texel}}); }

Asset Painted(const std::string& statements, NamedTexts images, const std::string& colour = "") {
  images["a.mtl"] = "newmtl paint # the only one\n" + statements;
  return Must(FromText("a.obj",
                       fmt::format("mtllib a.mtl\nv 0 0 0{0}\nv 1 0 0{0}\nv 0 1 0{0}\nvt 0.25 0.5\n"
                                   "usemtl paint\nf 1/1 2/1 3/1\n",
                                   colour),
                       images));
}

Pixels::Texel TexelOf(const Asset& asset, const Json& use) {
  const Appearance& appearance = asset.scene.appearance;
  return Must(
             Pixels::Decode(appearance.images[TextureUse::Of(appearance, use).value().image].bytes))
      .texels[0];
}

TEST(Materials, AnMtlFilesMapsReachGltfOrANote) {
  Notes notes;
  const Asset asset = Reread(Painted("Kd 0 0 0\nmap_Kd c#1.png #skin\nmap_d d.png\nmap_Ke "
                                     "e.png\nmap_Bump -bm 0.5 n.png\nmap_Ks e.png\n",
                                     {{"c#1.png", OnePixel({10, 20, 30, 255})},
                                      {"d.png", OnePixel({99, 99, 99, 255})},
                                      {"e.png", OnePixel({1, 2, 3, 255})},
                                      {"n.png", OnePixel({128, 100, 250, 255})}}),
                             "a.glb", &notes);
  const Json& json = asset.scene.appearance.materials[0].gltf;
  EXPECT_THAT(ColourFactorOf(json), ElementsAre(1, 1, 1, 1));  // Maya's black
  EXPECT_THAT(TexelOf(asset, ColourTextureOf(json)), ElementsAre(10, 20, 30, 99));
  EXPECT_EQ(json["alphaMode"], "BLEND");
  EXPECT_THAT(TexelOf(asset, json["emissiveTexture"]), ElementsAre(1, 2, 3, 255));
  EXPECT_THAT(TexelOf(asset, json["normalTexture"]), ElementsAre(128, 100, 250, 255));
  EXPECT_EQ(json["normalTexture"]["scale"], 0.5);
  EXPECT_THAT(notes.lines(), ElementsAre(HasSubstr("map_ks")));
  Reread(Painted("bump h.png\n", {{"h.png", OnePixel({9, 9, 9, 255})}}), "a.glb", &notes);
  EXPECT_THAT(notes.lines(), Says("the bump of"));
}

TEST(Materials, ATargaImageBecomesAPng) {
  const std::string targa("\0\0\2\0\0\0\0\0\0\0\0\0\1\0\1\0\x18\0\3\2\1", 21);
  const Asset asset = Reread(Painted("map_Kd a.tga\n", {{"a.tga", targa}}), "a.glb");
  EXPECT_EQ(ImageExtensionOf(asset.scene.appearance.images[0].bytes), ".png");
  EXPECT_THAT(TexelOf(asset, ColourTextureOf(asset.scene.appearance.materials[0].gltf)),
              ElementsAre(1, 2, 3, 255));
}

TEST(Materials, VertexColoursDoNotTintATextureAndAreNotLost) {
  const Asset asset =
      Reread(Painted("map_Kd a.png\n", {{"a.png", Sample("dot.png")}}, " 0 1 0"), "a.glb");
  EXPECT_THAT(ColourAt(asset, 0), ElementsAre(1, 1, 1, 1));
  EXPECT_THAT((*First(asset).Find("COLOR_1"))[0], ElementsAre(0, 1, 0, 1));
  EXPECT_THAT(ColourAt(Reread(Painted("Kd 1 1 1\n", {}, " 0 1 0"), "a.glb"), 0),
              ElementsAre(0, 1, 0, 1));
}

TEST(Materials, ATexturesTransformHoldsInEveryFormat) {
  const Asset glb = Reread(
      Painted("map_Kd -s 2 3 1 -o 0.1 0.2 0 a.png\n", {{"a.png", Sample("dot.png")}}), "a.glb");
  for (const char* name : {"b.obj", "b.ply"})
    EXPECT_THAT(UvAt(Reread(glb, name), 0), Near({2 * 0.25 + 0.1, 1 - (3 * 0.5 + 0.2)})) << name;
}

TEST(Materials, EveryLibraryOnALineIsRead) {
  const Asset asset = Must(FromText(
      "a.obj",
      "mtllib my one.mtl two.MTL\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl M #1\nf 1 2 3\nusemtl M #2\nf "
      "1 3 2\n",
      {{"my one.mtl", "newmtl M #1\nKd 1 0 0\n"}, {"two.MTL", "newmtl M #2\nKd 0 1 0\n"}}));
  EXPECT_THAT(asset.scene.appearance.materials[0].colour, ElementsAre(1, 0, 0, 1));
  EXPECT_THAT(asset.scene.appearance.materials[1].colour, ElementsAre(0, 1, 0, 1));
}

class MaterialFiles : public testing::Test {
 protected:
  MaterialFiles() {
    std::filesystem::create_directory(scratch.Path("model"));
    scratch.Write("model/box.obj", Sample("box.obj"));
  }

  // The image's bytes, and then the notes.
  std::vector<std::string> Read(const std::string& image, const InputFiles& inputs = {}) const {
    if (!image.empty()) scratch.Write("model/box.mtl", "newmtl paint\nmap_Kd " + image + "\n");
    Asset asset;
    Must(KeptModel::Read(scratch.Path("model/box.obj"), inputs, asset));
    const Scene& scene = asset.scene;
    std::vector<std::string> found = scene.notes.lines();
    found.insert(found.begin(),
                 scene.appearance.images.empty() ? "" : scene.appearance.images[0].bytes);
    return found;
  }

  const Scratch scratch;
  const std::string dot = Sample("dot.png");
};

TEST(Png, IsReadBackExactlyByStbAndCanBeStopped) {
  std::mt19937 random(1);
  for (const auto& [width, height] : {std::pair(1, 1), {7, 3}, {300, 200}}) {
    for (const bool opaque : {true, false}) {
      Pixels pixels{width, height, {}};
      for (int i = 0; i < width * height; ++i) {
        const auto any = [&] { return static_cast<uint8_t>(random()); };
        pixels.texels.push_back(
            {any(), any(), static_cast<uint8_t>(i), opaque ? uint8_t{255} : any()});
      }
      EXPECT_TRUE(Must(Pixels::Decode(FormatPng(pixels))).texels == pixels.texels) << width;
      EXPECT_EQ(FormatPng(pixels, [] { return true; }), "");
    }
  }
}

TEST_F(MaterialFiles, AMissingFileIsANoteAndOnlyImagesAreCarried) {
  EXPECT_THAT(Read(""), ElementsAre("", HasSubstr("\"box.mtl\" is missing")));
  scratch.Write("model/box.mtl", "");
  EXPECT_THAT(Read(""), ElementsAre("", HasSubstr("defines the materials \"paint\"")));
  scratch.Write("model/private.txt", "not a picture");
  EXPECT_THAT(Read(R"(C:\art\private.txt)"), ElementsAre("", HasSubstr("is no image")));
  scratch.Write("model/dot.png", dot);
  EXPECT_THAT(Read("/no/such/folder/dot.png"), ElementsAre(dot));
}

TEST_F(MaterialFiles, OneOutsideTheFolderIsNamedOrWithConfinementLeftOut) {
  const std::string outside = scratch.Write("dot.png", dot);
  std::filesystem::create_symlink(outside, scratch.Path("model/link.png"));
  const InputFiles confined(scratch.Path("model"));
  for (const std::string& name : {outside, std::string("../dot.png"), std::string("link.png")}) {
    EXPECT_THAT(Read(name),
                ElementsAre(dot, testing::AllOf(HasSubstr(name), HasSubstr("outside"))));
    EXPECT_THAT(Read(name, confined), ElementsAre("", HasSubstr("--confine")));
  }
  EXPECT_TRUE(Refused(confined.Read(scratch.Write("model2", "")), {"model2", "outside"}));
}

}  // namespace
}  // namespace smoothmap::test
