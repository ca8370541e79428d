#include <filesystem>

#include "asset/formats/obj/obj.h"
#include "asset/image/png.h"
#include "tests/support/live_server.h"
#include "tests/support/matchers.h"
#include "tests/support/scratch.h"

namespace smoothmap::test {
namespace {

// A textured ape with one blend shape, and a bare runner.
class LibraryTransfer : public testing::Test {
 protected:
  LibraryTransfer() {
    for (const char* folder : {"model", "model/maps", "shapes"})
      std::filesystem::create_directory(scratch.Path(folder));
    Geometry ape = ToGeometry(pair.meshes[kSource]);
    scratch.Write("model/ape.obj", "mtllib ape.mtl\nusemtl fur\n" + FormatObj(ape));
    scratch.Write("model/ape.mtl", "newmtl fur\nmap_Kd maps/fur.png\nmap_Ke ../secret.png\n");
    scratch.Write("model/maps/fur.png", fur);
    scratch.Write("secret.png", FormatPng({1, 1, {{1, 2, 3, 255}}}));
    for (double& coordinate : ape.positions) coordinate *= 1.1;
    scratch.Write("shapes/large.obj", FormatObj(ape));
    scratch.Write("shapes/notes.txt", "");
    scratch.Write("runner.obj", FormatObj(ToGeometry(pair.meshes[kTarget])));
    files = Must(ReadTransferFiles(scratch.Path("model/ape.obj"), scratch.Path("runner.obj"),
                                   scratch.Path("shapes")));
    spec.set_out_name("out.obj");
    *spec.mutable_match() = RequestFor(pair);
  }

  static auto Named(const std::string& name) { return testing::Field(&NamedFile::name, name); }

  const CreaturePair pair = MakeCreatures(1000);
  const std::string fur = FormatPng({1, 1, {{90, 60, 30, 255}}});
  const Scratch scratch;
  const LiveServer live;
  TransferFiles files;
  v1::TransferSpec spec;
};

TEST_F(LibraryTransfer, BringsCompanionsAndShapesAndGetsThemBack) {
  using testing::ElementsAre;
  using testing::HasSubstr;
  EXPECT_THAT(files.source_companions, ElementsAre(Named("ape.mtl"), Named("maps/fur.png")));
  spec.set_return_shapes(true);
  spec.set_preview_name("map.png");
  const TransferResult result = Must(live.Connect().Transfer(files, spec));
  ASSERT_THAT(result.files, ElementsAre(testing::Field(&NamedFile::content, fur), Named("out.mtl"),
                                        Named("out.obj")));
  EXPECT_THAT(result.shapes, ElementsAre(Named("large.obj")));
  EXPECT_TRUE(Pixels::Decode(result.preview).ok());
  EXPECT_THAT(result.notes, testing::IsSupersetOf({HasSubstr("notes.txt"),
                                                   HasSubstr("\"../secret.png\" is missing")}));
  EXPECT_EQ(result.summary.vertices(), pair.meshes[kTarget].vertex_count());
}

TEST_F(LibraryTransfer, RefusesACompanionWhoseNameLeadsElsewhereAndCanBeCancelled) {
  const Client client = live.Connect();
  EXPECT_TRUE(absl::IsCancelled(
      client.Transfer(files, spec, [](const v1::Progress& /*at*/) { return false; }).status()));
  for (const char* name : {"../x", "/x", "a/../x", "a\\x", "a//x", "./x", "", "a\nb"}) {
    files.source_companions[1].name = name;
    EXPECT_TRUE(Refused(client.Transfer(files, spec), {"source_companions[1].name"})) << name;
  }
  files.source_companions[1].name = "ape.mtl";
  EXPECT_TRUE(Refused(client.Transfer(files, spec), {"ape.mtl", "twice"}));
}

}  // namespace
}  // namespace smoothmap::test
