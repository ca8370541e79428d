#include "transfer/rig/skin_blend.h"

#include <cmath>
#include <map>
#include <queue>

namespace smoothmap {
namespace {

// What a vertex takes from another.
struct Share {
  uint32_t vertex;
  uint32_t giver;
  float amount;
};

// Spreads one part's weights outward from its rim. Distances are in widths, the lesser of the
// part's and the neighbour's, so that both fade alike. `reached` is all false before and after.
void FadeOutward(const Surface& surface, std::span<const uint32_t> rim,
                 std::span<const uint32_t> origins, std::span<const double> widths,
                 absl::FunctionRef<bool(uint32_t, uint32_t)> parted, std::vector<bool>& reached,
                 std::vector<Share>& shares) {
  const size_t first = shares.size();
  using Step = std::tuple<double, uint32_t, uint32_t>;  // distance, vertex, giver
  std::priority_queue<Step, std::vector<Step>, std::greater<>> front;
  const auto go_on = [&](double distance, uint32_t vertex, uint32_t giver) {
    for (const uint32_t next : surface.neighbours[vertex]) {
      if (reached[next] || origins[next] == origins[giver]) continue;
      if (origins[next] != origins[vertex] && parted(vertex, next)) continue;
      const double length = (surface.positions[next] - surface.positions[vertex]).norm();
      // The line itself lies half way along the first edge.
      const double further =
          distance + (vertex == giver ? 0.5 : 1) * length / std::min(widths[giver], widths[next]);
      if (further < 1) front.emplace(further, next, giver);
    }
  };
  for (const uint32_t vertex : rim) go_on(0, vertex, vertex);
  while (!front.empty()) {
    const auto [distance, vertex, giver] = front.top();
    front.pop();
    if (reached[vertex]) continue;
    reached[vertex] = true;
    // Against the vertex's own 1, this makes a smooth step through 1/2 at the line.
    const double fraction = (1 - distance) * (1 - distance) * (2 + distance) / 4;
    shares.push_back({vertex, giver, static_cast<float>(fraction / (1 - fraction))});
    go_on(distance, vertex, giver);
  }
  for (const Share& share : std::span(shares).subspan(first)) reached[share.vertex] = false;
}

}  // namespace

void BlendBetweenParts(const Surface& surface, std::span<const uint32_t> origins, double width,
                       absl::FunctionRef<bool(uint32_t, uint32_t)> parted, const StopCheck& stop,
                       std::span<SkinWeights> weights) {
  constexpr double kWidthToSize = 0.35;  // for a limb's segment, about its thickness
  std::map<uint32_t, double> areas;
  std::map<uint32_t, std::vector<uint32_t>> rims;
  for (uint32_t i = 0; i < surface.size(); ++i) {
    areas[origins[i]] += surface.mass[i];
    if (std::ranges::any_of(surface.neighbours[i],
                            [&](uint32_t j) { return origins[j] != origins[i]; }))
      rims[origins[i]].push_back(i);
  }
  std::vector<double> widths;
  for (const uint32_t origin : origins)
    widths.push_back(std::min(width, kWidthToSize * std::sqrt(areas[origin])));
  std::vector<Share> shares;
  std::vector<bool> reached(surface.size(), false);
  for (const auto& [origin, rim] : rims) {
    if (Stopped(stop)) return;
    FadeOutward(surface, rim, origins, widths, parted, reached, shares);
  }

  const std::vector<SkinWeights> before(weights.begin(), weights.end());
  const IndexLists by_vertex = IndexLists::Collect(surface.size(), [&](const auto& add) {
    for (uint32_t s = 0; s < shares.size(); ++s) add(shares[s].vertex, s);
  });
  for (size_t i = 0; i < surface.size(); ++i) {
    if (by_vertex[i].empty()) continue;
    std::vector<Influence> influences(before[i].begin(), before[i].end());
    for (const uint32_t s : by_vertex[i]) {
      for (const auto& [joint, weight] : before[shares[s].giver])
        influences.push_back({joint, shares[s].amount * weight});
    }
    weights[i] = StrongestFour(std::move(influences));
  }
}

}  // namespace smoothmap
