#include "core/judge/trust/part_check.h"

#include <fmt/format.h>

namespace smoothmap {

std::vector<Warning> CheckParts(const MeshReport& report, const std::optional<Doubts>& doubts,
                                std::optional<size_t> side) {
  const std::string_view name = side.has_value() ? kSideNames[*side] : "mesh";
  constexpr double kGreatestLooseShare = 0.25;
  constexpr double kSpeckShare = 0.005;
  constexpr double kBodyShare = 0.3;
  std::vector<Warning> warnings;
  const auto warn = [&](bool needed, Warning::Kind kind, std::string message,
                        const std::vector<uint32_t>& vertices = {}) {
    if (!needed) return;
    warnings.push_back({kind, std::move(message), {}});
    warnings.back().vertices[side.value_or(kSource)] = vertices;
  };
  if (!doubts.has_value()) {
    warn(report.loose_area_share > kGreatestLooseShare, Warning::Kind::kLooseParts,
         fmt::format(
             "{:.0f}% of the {}'s area is outside the largest of its {} components, and only "
             "follows the nearest point of that one",
             100 * report.loose_area_share, name, report.components));
    return warnings;
  }
  warn(doubts->ground == Doubts::Ground::kLeftOut, Warning::Kind::kLooseParts,
       fmt::format("the {} stands on a ground plane, which is not matched, and only follows the "
                   "nearest point of the body",
                   name),
       doubts->ground_vertices);
  warn(doubts->far_share > kSpeckShare, Warning::Kind::kLooseParts,
       fmt::format("{:.0f}% of the {}'s area lies far from its body, as {} would; that is not "
                   "matched, and only follows the nearest point of the body",
                   100 * doubts->far_share, name,
                   doubts->far_share > kBodyShare ? "a second character" : "a prop"),
       doubts->far_vertices);
  warn(doubts->ground == Doubts::Ground::kAttached, Warning::Kind::kDoubtfulHull,
       fmt::format(
           "the {} is joined to a ground plane, which is matched as a part of the body; cut it off",
           name),
       doubts->ground_vertices);
  warn(doubts->two_bodies, Warning::Kind::kDoubtfulHull,
       fmt::format("the {} is two large halves that hardly touch, as two characters would be; they "
                   "are matched as one",
                   name));
  warn(doubts->coarse, Warning::Kind::kDoubtfulHull,
       fmt::format("the {} is so wide or so tangled for its area that its hull is coarse", name));
  return warnings;
}

}  // namespace smoothmap
