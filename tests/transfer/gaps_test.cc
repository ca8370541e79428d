#include "transfer/link/gaps.h"

#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

// A sheet without a match in a disc at its middle.
struct HoledSheet {
  explicit HoledSheet(int cells) : mesh(Sheet(cells)) {
    matched.reserve(mesh.vertex_count());
    for (size_t i = 0; i < mesh.vertex_count(); ++i) matched.push_back(Radius(i) > 0.4);
    gaps = Must(Gaps::Of(Must(Repair(mesh)), matched));
  }

  double Radius(size_t i) const { return (PositionIn(mesh, i) - Vec3(0.5, 0.5, 0)).norm(); }

  Mesh mesh;
  std::vector<bool> matched;
  std::optional<Gaps> gaps;
};

TEST(Gaps, FillingRestoresAHarmonicFunctionAlsoOnAProxy) {
  for (const int cells : {30, 400}) {
    const HoledSheet sheet(cells);
    const auto saddle = [&](size_t i) {
      return PositionIn(sheet.mesh, i).cwiseAbs2().dot(Vec3(1, -1, 0));
    };
    std::vector<float> values(sheet.matched.size());
    for (size_t i = 0; i < values.size(); ++i)
      values[i] = sheet.Radius(i) > (cells == 30 ? 0.4 : 0.39) ? static_cast<float>(saddle(i)) : 99;
    sheet.gaps->Fill(values, 1);
    for (size_t i = 0; i < values.size(); ++i)
      ASSERT_NEAR(values[i], saddle(i), cells == 30 ? 1e-4 : 0.02);
  }
}

TEST(Gaps, SkinWeightsBlendAcrossAndOffsetsDieAway) {
  const HoledSheet sheet(40);
  std::vector<SkinWeights> skin;
  SparseRows offsets;
  for (uint32_t i = 0; i < sheet.matched.size(); ++i) {
    const auto x = static_cast<float>(PositionIn(sheet.mesh, i).x());
    skin.push_back(sheet.matched[i] ? StrongestFour({{1, x}, {2, 1 - x}})
                                    : StrongestFour({{7, 1}}));
    offsets.AddOffset(i, Vec3::UnitZ());
  }
  sheet.gaps->Fill(skin);
  for (size_t i = 0; i < skin.size(); ++i) {
    float first = 0;
    for (const auto& [joint, weight] : skin[i]) first += joint == 1 ? weight : 0;
    ASSERT_NEAR(first, PositionIn(sheet.mesh, i).x(), 1e-3);
  }
  const SparseRows faded = sheet.gaps->Faded(offsets);
  std::vector<double> heights(skin.size(), 0);
  for (size_t row = 0; row < faded.size(); ++row)
    heights[faded.vertices[row]] = faded.Offset(row).z();
  for (size_t i = 0; i < heights.size(); ++i)
    ASSERT_NEAR(heights[i], std::min(std::exp((sheet.Radius(i) - 0.41) / 0.03), 1.0),
                sheet.Radius(i) < 0.2 ? 0.01 : 0.3);
}

TEST(Gaps, AreNoneWithAllMatchesOrNone) {
  const RepairedMesh cube = Must(Repair(Cube()));
  for (const bool matched : {true, false})
    EXPECT_FALSE(Must(Gaps::Of(cube, std::vector<bool>(8, matched))).has_value());
}

}  // namespace
}  // namespace smoothmap::test
