#include "transfer/face/interior.h"

#include "transfer/face/jaws.h"

namespace smoothmap {

StatusOr<Interior> Interior::Of(const Visage& visage, const Organ& organ, const StopCheck& stop) {
  // In widths over the lining: the inside of a lip follows it, and the gums do not.
  constexpr double kSoft = 0.12;
  constexpr double kHard = 0.55;
  const Sheet& sheet = visage.sheet();
  const Aperture& aperture = organ.aperture;
  Interior interior;
  SM_ASSIGN_OR_RETURN(interior.lining_, Membrane::Of(sheet, organ.lining, stop));
  std::vector<double> lower(sheet.size(), 0);
  if (organ.kind == Organ::kMouth) {
    SM_ASSIGN_OR_RETURN(lower, LowerJawShares(visage, organ, stop));
  }
  std::vector<double> softness(sheet.size(), 0);
  const auto toll = [&](uint32_t face) { return visage.IsSkin(face) ? INFINITY : 1; };
  for (const Sheet::Reached& near :
       sheet.Spread(interior.lining_.held(), kHard * aperture.width, toll))
    softness[near.vertex] = SmoothStep(kHard, kSoft, near.distance / aperture.width);
  for (const uint32_t i : organ.lining) interior.members_.push_back({i, lower[i], softness[i]});
  for (const uint32_t i : interior.lining_.held()) interior.held_.push_back({i, lower[i]});
  for (const uint32_t part : organ.contents) {
    for (const uint32_t i : sheet.part_vertices[part])
      interior.members_.push_back({i, organ.kind == Organ::kEye ? 1 : lower[i]});
  }
  return interior;
}

void Interior::Fill(const Sheet& sheet, const Both<Eigen::Affine3d>& carriers,
                    std::vector<Vec3>& offsets) const {
  const auto blend = [&](const Member& member) -> Vec3 {
    const Vec3& rest = sheet.positions[member.vertex];
    return (1 - member.lower) * (carriers[kUpper] * rest - rest) +
           member.lower * (carriers[kLower] * rest - rest);
  };
  std::vector<Vec3> of_the_skin;
  for (const Member& member : held_) {
    of_the_skin.push_back(offsets[member.vertex]);
    offsets[member.vertex] -= blend(member);
  }
  for (const Member& member : members_) offsets[member.vertex].setZero();
  lining_.Relax(offsets);
  for (const Member& member : members_)
    offsets[member.vertex] = blend(member) + member.softness * offsets[member.vertex];
  for (size_t k = 0; k < held_.size(); ++k) offsets[held_[k].vertex] = of_the_skin[k];
}

}  // namespace smoothmap
