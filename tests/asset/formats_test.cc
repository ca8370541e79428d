
#include "asset/formats/obj/obj.h"
#include "asset/formats/off/off.h"
#include "asset/formats/ply/ply.h"
#include "asset/formats/stl/stl.h"
#include "client/io/asset_file.h"
#include "smoothmap/mesh_file.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"
#include "tests/support/samples.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch.h"

namespace smoothmap::test {
namespace {

constexpr const char* kThreeVertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

std::string Utf16(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

TEST(Formats, EverySampleIsTheSameBox) {
  const Mesh box = Must(ReadMesh(SamplePath("box.off")));
  EXPECT_EQ(box.triangles, Cube().triangles);
  for (const char* name : {"box.obj", "box.ply", "big_endian.ply", "box.gltf"}) {
    const Mesh mesh = Must(ReadMesh(SamplePath(name)));
    EXPECT_EQ(mesh.positions, box.positions) << name;
    EXPECT_EQ(mesh.triangles, box.triangles) << name;
  }
  for (const char* name : {"box.stl", "binary.stl"}) {
    const Mesh mesh = Must(ReadMesh(SamplePath(name)));
    EXPECT_EQ(mesh.vertex_count(), 8);
    EXPECT_THAT(std::span(mesh.triangles).first(9), ElementsAre(0, 1, 2, 0, 2, 3, 4, 5, 6)) << name;
    EXPECT_EQ(Soup(mesh).positions, Soup(box).positions) << name;
  }
}

TEST(Formats, TextReadsAlikeHoweverItWasSaved) {
  const Scratch scratch;
  for (const std::string name : {"box.obj", "box.off", "box.ply", "box.stl"}) {
    const std::string text = Sample(name);
    const Mesh expected = Must(ReadMesh(SamplePath(name)));
    for (const std::string& variant :
         {"\xef\xbb\xbf" + Replaced(text, "\n", "\r\n"), Replaced(text, "\n", "\r"),
          Replaced(text, " ", "\t"), Replaced(text, " ", ", "), Replaced(text, " ", ";"),
          Replaced(text, "\n", "  # note\n\n"), "# exported\n\n" + text,
          text.substr(0, text.size() - 1), "\xff\xfe" + Utf16(text, false),
          "\xfe\xff" + Utf16(text, true), Utf16(text, false), Replaced(text, " 2 ", " 2.0e+00 ")}) {
      const Mesh mesh = Must(ReadMesh(scratch.Write(name, variant)));
      EXPECT_EQ(mesh.positions, expected.positions) << variant;
      EXPECT_EQ(mesh.triangles, expected.triangles) << variant;
    }
    EXPECT_EQ(Must(ReadMesh(scratch.Write("no_extension", text))).triangles, expected.triangles);
  }
  EXPECT_EQ(Must(ReadMesh(scratch.Write("WINDOWS.OBJ", Sample("box.obj")))).vertex_count(), 8);
}

TEST(Obj, TakesRelativeIndicesMixedPolygonsContinuationsAndColours) {
  const Asset asset = Shown(
      ParseObj("v 0 0 0 1 0 0\nv 1 0 0\nv 1 1 0\nf -3//1 -2//1 \\\n -1//1\nv 0 1 0\nf 1 2 3 4\n"));
  EXPECT_THAT(asset.mesh.triangles, ElementsAre(0, 1, 2, 0, 1, 2, 0, 2, 3));
  EXPECT_THAT(ColourAt(asset, 0), ElementsAre(1, 0, 0, 1));
  EXPECT_THAT(ColourAt(asset, 3), ElementsAre(1, 1, 1, 1));
}

TEST(Obj, NamesTheLineAndTheValueOfAFault) {
  const std::string three = kThreeVertices;
  EXPECT_TRUE(Refused(ParseObj(three + "v nan 0 0\n"), {"line 4", "\"nan\""}));
  EXPECT_TRUE(Refused(ParseObj(three + "v 0 0 1.#QNAN\n"), {"line 4", "1.#QNAN"}));
  EXPECT_TRUE(Refused(ParseObj(three + "v 0,5 1,5 2,5\n"), {"line 4", "\"0,5\"", "decimal comma"}));
  EXPECT_TRUE(Refused(ParseObj(three + "v 1 2\n"), {"line 4"}));
  EXPECT_TRUE(Refused(ParseObj(three + "v1 2 3\n"), {"line 4", "v1"}));
  EXPECT_TRUE(Refused(ParseObj(three + "f 1 2 4\n"), {"line 4", "vertex 4", "count is 3"}));
  EXPECT_TRUE(Refused(ParseObj(three + "f 0 1 2\n"), {"line 4", "from 1"}));
  EXPECT_TRUE(Refused(ParseObj(three + "f 1 2\n"), {"line 4", "2 corners"}));
}

TEST(Off, TakesJoinedHeadersAndColours) {
  const std::string body = "0 0 0 255 0 51 255\n1 0 0 0 0 0 255\n0 1 0 0 0 0 255\n3 0 1 2 9 9 9\n";
  EXPECT_EQ(Shown(ParseOff("OFF3 1 0\n" + body)).mesh.vertex_count(), 3);
  EXPECT_THAT(ColourAt(Shown(ParseOff("COFF\n3 1 0\n" + body)), 0), ElementsAre(1, 0, 0.2F, 1));
}

TEST(Off, RefusesWrongCounts) {
  const std::string box = Sample("box.off");
  EXPECT_TRUE(Refused(ParseOff(Replaced(box, "8 6 0", "2000000000 6 0")),
                      {"line 2", "2000000000", "limit"}));
  EXPECT_TRUE(Refused(ParseOff(Replaced(box, "8 6 0", "8 7 0")), {"ends early", "6 of 7 faces"}));
  EXPECT_TRUE(Refused(ParseOff(Replaced(box, "8 6 0", "8 5 0")), {"line 16", "more follow"}));
  EXPECT_TRUE(
      Refused(ParseOff(Replaced(box, "4 1 3 7 5", "4 1 3 8 5")), {"face 5", "index 8", "count 8"}));
  EXPECT_TRUE(Refused(ParseOff(Replaced(box, "OFF", "4OFF")), {"4OFF", "export"}));
}

TEST(Ply, BinaryDataMayStartWithALineFeed) {
  Geometry cube = ToGeometry(Cube());
  cube.positions[0] = std::bit_cast<float>(0x3f00000aU);
  const std::string bytes = FormatPly(cube);
  ASSERT_THAT(bytes, HasSubstr("end_header\n\n"));
  EXPECT_EQ(Shown(ParsePly(bytes)).mesh.positions, cube.positions);
}

TEST(Ply, KeepsColoursAndUvsAndPassesOverOtherElements) {
  Geometry box = First(Shown(ParseObj(Sample("box.obj"))));
  box.attributes[kVertexColours] =
      *First(Shown(ParsePly(Sample("big_endian.ply")))).Find(kVertexColours);
  const Asset again = Shown(ParsePly(FormatPly(box)));
  EXPECT_THAT(ColourAt(again, 7), ElementsAre(1, 0.2F, 0, 1));
  EXPECT_THAT(UvAt(again, 6), ElementsAre(1, 0));
  const std::string extra =
      Replaced(Sample("box.ply"), "end_header", "element edge 1\nproperty int a\nend_header");
  EXPECT_EQ(First(Shown(ParsePly(extra + "5\n"))).polygons.size(), 6);
}

TEST(Formats, EveryFileThatIsCutShortIsRefused) {
  for (const auto& [name, parse] :
       {std::pair("big_endian.ply", &ParsePly), {"binary.stl", &ParseStl}}) {
    const std::string bytes = Sample(name);
    for (size_t size = 0; size < bytes.size(); ++size)
      EXPECT_FALSE(FromText(name, bytes.substr(0, size)).ok()) << size;
    EXPECT_TRUE(Refused(parse(bytes.substr(0, bytes.size() - 3), {}), {"byte", "ends early"}));
  }
  EXPECT_TRUE(Refused(ParseStl(Replaced(Sample("box.stl"), "endsolid box", "")), {"ends early"}));
}

TEST(Formats, SayWhatAForeignFileIsAndWhatToExport) {
  const Scratch scratch;
  EXPECT_TRUE(
      Refused(ReadMesh(scratch.Write("a.DAE", "x")), {"a.DAE", "it is COLLADA", "export GLB"}));
  EXPECT_TRUE(Refused(ReadMesh(scratch.Write("a.obj", "BLENDER-v304")), {"it is Blender"}));
  EXPECT_TRUE(
      Refused(ReadMesh(scratch.Write("a.glb", "version https://git-lfs")), {"git lfs pull"}));
  EXPECT_TRUE(Refused(ReadMesh(scratch.Write("a.abcd", "1 2 3")), {".abcd", "export OBJ"}));
  EXPECT_TRUE(Refused(ReadMesh(scratch.Write("a.obj", kThreeVertices)), {"a.obj", "no faces"}));
  EXPECT_TRUE(Refused(ReadMesh(scratch.Write("a.obj", "")), {"empty"}));
  EXPECT_TRUE(Refused(ReadMesh(scratch.Path("missing.obj")), {"missing.obj", "No such file"}));
  EXPECT_TRUE(Refused(ReadMesh(scratch.Path()), {"directory"}));
}

TEST(Obj, IgnoresZerosThatPadTheEndButNotThoseThatCutALine) {
  const std::string whole = std::string(kThreeVertices) + "f 1 2 3\n";
  EXPECT_EQ(Shown(ParseObj(whole + std::string(5000, '\0'))).mesh.triangle_count(), 1);
  EXPECT_TRUE(Refused(ParseObj(whole + "f 1 2 3" + std::string(5000, '\0')), {"line 5"}));
}

TEST(Obj, WritesBackNormalsGroupsAndNames) {
  const std::string text =
      "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.1 0.7\nvn 0 0.6 0.8\no left arm\ns 1\n"
      "usemtl Material #25\nf 1/1/1 2/1/1 3/1/1\ng nails\nusemtl Material #26\nf 1//1 3//1 2\n";
  EXPECT_EQ(Written(Shown(ParseObj(text)), "a.obj").back().content, text);
}

TEST(Ply, GivesEachFaceItsTextureAndNamesWhatItDoesNotRead) {
  const Asset asset = Shown(
      ParsePly("ply\nformat ascii 1.0\ncomment TextureFile a.png\ncomment TextureFile b #2.png\n"
               "element vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
               "property float quality\nelement face 3\nproperty list uchar int vertex_indices\n"
               "property int texnumber\nend_header\n0 0 0 1\n1 0 0 1\n0 1 0 1\n"
               "3 0 1 2 1\n3 0 1 2 -1\n3 0 1 2 0\n"));
  EXPECT_THAT(First(asset).polygon_materials, ElementsAre(1, kNone, 0));
  EXPECT_EQ(asset.scene.appearance.images[1].path, "b #2.png");
  EXPECT_THAT(asset.scene.notes.lines(), ElementsAre(HasSubstr("\"quality\"")));
}

}  // namespace
}  // namespace smoothmap::test
