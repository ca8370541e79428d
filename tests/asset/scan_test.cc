// Scans as their programs write them.
#include "tests/support/meshes.h"
#include "tests/support/scenes.h"

namespace smoothmap::test {
namespace {

// Of 120 points on a grid, each with `further` after its place. `hole` has no place.
std::string ScanAsPly(const std::vector<std::string>& properties, const std::string& further,
                      int hole = -1) {
  std::string text =
      "ply\nformat ascii 1.0\nelement vertex 120\nproperty float x\nproperty float y\nproperty "
      "float z\n";
  for (const std::string& name : properties) text += "property float " + name + "\n";
  text += "end_header\n";
  for (int i = 0; i < 120; ++i)
    text += i == hole ? "nan nan nan\n" : fmt::format("{} {} 0 {}\n", i % 12, i / 12, further);
  return text;
}

TEST(Scans, APointWithoutAPlaceKeepsItsNumber) {
  const Asset asset = Must(FromText("a.ply", ScanAsPly({}, "", 5)));
  ASSERT_EQ(asset.mesh.vertex_count(), 120);
  EXPECT_TRUE(PositionIn(asset.mesh, 5).allFinite());
  EXPECT_EQ(PositionIn(asset.mesh, 13), Vec3(1, 1, 0));
  EXPECT_THAT(asset.scene.notes.lines(), Says("1 of its 120 points are not finite"));
}

TEST(Scans, SplatsGiveTheColourOfTheirFirstHarmonic) {
  const Asset asset = Must(FromText("a.ply", ScanAsPly({"f_dc_0", "f_dc_1", "f_dc_2"}, "1 0 -1")));
  const std::array<float, 4> colour = ColourAt(asset, 7);
  EXPECT_THAT(std::vector<double>(colour.begin(), colour.end()),
              Near({0.782, 0.5, 0.218, 1}, 3e-3));
}

TEST(Scans, ZBrushsPolypaintAndEndingAreRead) {
  const Asset asset = Must(FromText(
      "a.obj",
      std::string("v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff0000ff00ff00\n#MRGB ff0000ff\nf 1 2 3\n") +
          '\0'));
  EXPECT_NEAR(ColourAt(asset, 0)[0], 1, 1e-5);
  EXPECT_NEAR(ColourAt(asset, 1)[0], 0, 1e-5);
  EXPECT_NEAR(ColourAt(asset, 2)[2], 1, 1e-5);
}

TEST(Scans, SurveyCoordinatesKeepTheirPrecisionInAGlb) {
  Mesh mesh = Sphere(4);
  for (double& coordinate : mesh.positions) coordinate += 5'400'000;
  EXPECT_THAT(Reread(Shown(SceneOf(ToGeometry(mesh))), "a.glb").mesh.positions,
              Near(mesh.positions));
}

}  // namespace
}  // namespace smoothmap::test
