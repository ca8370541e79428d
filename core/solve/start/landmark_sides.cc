#include "core/solve/start/landmark_sides.h"

#include <algorithm>
#include <map>

#include "core/surface/mesh/geodesics.h"

namespace smoothmap {
namespace {

// A vertex that a landmark may take.
struct Choice {
  uint32_t vertex;
  double shift;
  std::vector<double> distances;
};

Choice ChoiceAt(const Surface& surface, uint32_t vertex, double shift) {
  return {vertex, shift, DistancesFrom(surface, {&vertex, 1}).distance};
}

// The nearest vertex beyond a cut, or kNone.
uint32_t AcrossACut(const Surface& surface, uint32_t vertex) {
  constexpr double kNear = 0.05;
  constexpr double kLongWayRound = 0.25;
  const auto gap = [&](uint32_t other) {
    return (surface.positions[other] - surface.positions[vertex]).norm();
  };
  std::vector<uint32_t> near = Iota(surface.size());
  std::erase_if(near, [&](uint32_t other) { return gap(other) > kNear; });
  const auto is_on_a_cut = [&](uint32_t other) {
    return surface.neighbours[other].size() > surface.faces_around[other].size();
  };
  if (std::ranges::none_of(near, is_on_a_cut)) return kNone;
  const std::vector<double> distances = DistancesFrom(surface, {&vertex, 1}).distance;
  std::erase_if(near, [&](uint32_t other) { return distances[other] < kLongWayRound; });
  return near.empty() ? kNone : std::ranges::min(near, {}, gap);
}

double Misfit(std::span<const Both<const Choice*>> chosen) {
  constexpr double kShiftWeight = 2;
  double misfit = 0;
  for (size_t l = 0; l < chosen.size(); ++l) {
    const auto& [source, target] = chosen[l];
    misfit += kShiftWeight * (source->shift + target->shift);
    for (const Both<const Choice*>& other : chosen.first(l))
      misfit += std::abs(source->distances[other[kSource]->vertex] -
                         target->distances[other[kTarget]->vertex]);
  }
  return misfit;
}

}  // namespace

std::vector<std::vector<VertexPair>> LandmarkPlacements(const MeshPair& meshes,
                                                        const std::vector<VertexPair>& landmarks) {
  constexpr size_t kMostLandmarks = 30;  // among more, a wrong one does little harm
  constexpr size_t kMostInDoubt = 8;
  struct Doubt {
    size_t landmark;
    size_t side;
    Choice other;
  };
  std::vector<Doubt> doubts;
  for (size_t l = 0; l < landmarks.size() && landmarks.size() <= kMostLandmarks; ++l) {
    for (const size_t side : {kSource, kTarget}) {
      if (!meshes[side]->is_cloud() || doubts.size() == kMostInDoubt) continue;
      const Surface& surface = meshes[side]->surface;
      const uint32_t other = AcrossACut(surface, landmarks[l][side]);
      if (other == kNone) continue;
      const double shift =
          (surface.positions[other] - surface.positions[landmarks[l][side]]).norm();
      doubts.push_back({l, side, ChoiceAt(surface, other, shift)});
    }
  }
  if (doubts.empty()) return {landmarks};

  std::vector<Both<Choice>> given;
  given.reserve(landmarks.size());
  for (const auto& [source, target] : landmarks)
    given.push_back({ChoiceAt(meshes[kSource]->surface, source, 0),
                     ChoiceAt(meshes[kTarget]->surface, target, 0)});
  std::multimap<double, std::vector<VertexPair>> by_misfit;
  for (size_t crossing = 0; crossing < size_t{1} << doubts.size(); ++crossing) {
    std::vector<Both<const Choice*>> chosen;
    chosen.reserve(given.size());
    for (const auto& [source, target] : given) chosen.push_back({&source, &target});
    for (size_t d = 0; d < doubts.size(); ++d) {
      if ((crossing >> d & 1) != 0) chosen[doubts[d].landmark][doubts[d].side] = &doubts[d].other;
    }
    std::vector<VertexPair>& placed = by_misfit.emplace(Misfit(chosen), 0)->second;
    for (const auto& [source, target] : chosen) placed.push_back({source->vertex, target->vertex});
  }
  constexpr double kAboutAsWell = 0.3;
  std::vector<std::vector<VertexPair>> placements;
  for (auto& [misfit, placed] : by_misfit) {
    if (placements.size() < 3 && misfit < by_misfit.begin()->first + kAboutAsWell)
      placements.push_back(std::move(placed));
  }
  return placements;
}

}  // namespace smoothmap
