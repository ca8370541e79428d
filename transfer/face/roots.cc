#include "transfer/face/roots.h"

#include <algorithm>

namespace smoothmap {
namespace {

// The organ on whose face a part lies, or kNone for hair or clothes.
uint32_t OrganNear(const Visage& visage, uint32_t part) {
  const std::span<const uint32_t> vertices = visage.sheet().part_vertices[part];
  const Vec3 centre = visage.sheet().CentreOf(vertices);
  const double size = visage.sheet().BoxOf(vertices).sizes().maxCoeff();
  std::pair<double, uint32_t> nearest = {1.5, kNone};
  for (uint32_t k = 0; k < visage.organs().size(); ++k) {
    const Aperture& aperture = visage.organs()[k].aperture;
    if (size < 3 * aperture.width) nearest = std::min(nearest, {aperture.Local(centre).norm(), k});
  }
  return nearest.second;
}

bool Touches(const Sheet& sheet, uint32_t part, const Aperture& aperture) {
  const std::vector<uint32_t> rim = aperture.Vertices();
  const double near = sheet.RoughMean(sheet.part_vertices[part], [&](uint32_t i) {
    return std::ranges::any_of(rim,
                               [&](uint32_t j) {
                                 return (sheet.positions[i] - sheet.positions[j]).norm() <
                                        0.2 * aperture.width;
                               })
               ? 1
               : 0;
  });
  return near > 0.15;
}

}  // namespace

StatusOr<std::vector<Rooted>> RootsOf(const Visage& visage, const StopCheck& stop) {
  constexpr double kMargin = 0.15;  // of a lid, in widths
  constexpr double kAirToll = 3;    // so that a tip follows its root, and not the skin beneath it
  const Sheet& sheet = visage.sheet();
  std::vector<uint32_t> margin_of(sheet.size(), kNone);
  for (uint32_t k = 0; k < visage.organs().size(); ++k) {
    const Organ& organ = visage.organs()[k];
    if (organ.kind != Organ::kEye) continue;
    for (const Sheet::Reached& near :
         visage.OverSkin(organ.aperture.Vertices(), kMargin * organ.aperture.width))
      margin_of[near.vertex] = k;
  }
  std::vector<Rooted> feet(sheet.size());
  std::vector<Sheet::Reached> seeds;
  for (uint32_t part = 0; part < sheet.part_areas.size(); ++part) {
    const uint32_t k =
        visage.RoleOf(part) == Visage::Role::kLoose ? OrganNear(visage, part) : kNone;
    if (k == kNone) continue;
    SM_RETURN_IF_ERROR(CheckStop(stop));
    const Organ& organ = visage.organs()[k];
    const bool is_lash = organ.kind == Organ::kEye && Touches(sheet, part, organ.aperture);
    const auto may_hold_it = [&](uint32_t face) {
      return visage.IsSkin(face) &&
             (!is_lash || std::ranges::any_of(sheet.faces[face],
                                              [&](uint32_t i) { return margin_of[i] == k; }));
    };
    for (const uint32_t i : sheet.part_vertices[part]) {
      const TriangleIndex& index = visage.anatomy().index;
      const std::optional<FacePoint> foot =
          index.Closest(sheet.positions[i], 0.4 * organ.aperture.width, may_hold_it);
      if (!foot.has_value()) continue;
      feet[i] = {i, *foot, is_lash ? k : kNone};
      seeds.push_back({i, kAirToll * (index.PositionOf(*foot) - sheet.positions[i]).norm()});
    }
  }
  std::vector<Rooted> rooted;
  for (const Sheet::Reached& reached :
       sheet.Spread(std::move(seeds), INFINITY, [](uint32_t /*face*/) { return 1; }))
    rooted.push_back({reached.vertex, feet[reached.seed].root, feet[reached.seed].eye});
  return rooted;
}

}  // namespace smoothmap
