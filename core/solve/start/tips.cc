#include "core/solve/start/tips.h"

#include <algorithm>

#include "core/base/disjoint_sets.h"
#include "core/surface/mesh/geodesics.h"

namespace smoothmap {
namespace {

uint32_t Highest(const std::vector<double>& values) {
  return std::ranges::max_element(values) - values.begin();
}

// From farthest points, each weighted by the area that is nearest to it.
std::vector<double> MeanDistances(const Surface& surface) {
  constexpr size_t kSamples = 48;
  const uint32_t outermost = std::ranges::max(
      Iota(surface.size()), {}, [&](uint32_t i) { return surface.positions[i].squaredNorm(); });
  std::vector<std::vector<double>> fields;
  std::vector<double> least = DistancesFrom(surface, {&outermost, 1}).distance;
  std::vector<uint32_t> nearest(surface.size(), 0);
  for (uint32_t s = 0; s < kSamples; ++s) {
    const uint32_t seed = Highest(least);
    const std::vector<double>& field =
        fields.emplace_back(DistancesFrom(surface, {&seed, 1}).distance);
    for (size_t i = 0; i < field.size(); ++i) {
      if (s > 0 && field[i] >= least[i]) continue;
      least[i] = field[i];
      nearest[i] = s;
    }
  }
  const std::vector<double> weights = PushMass(surface, nearest, kSamples);
  std::vector<double> means(surface.size(), 0);
  for (size_t s = 0; s < kSamples; ++s) {
    for (size_t i = 0; i < means.size(); ++i) means[i] += weights[s] * fields[s][i];
  }
  return means;
}

// The persistence of each peak of `heights` (Edelsbrunner et al. 2002); 0 elsewhere.
std::vector<double> Prominences(const Surface& surface, const std::vector<double>& heights) {
  std::vector<uint32_t> order = Iota(surface.size());
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t i) { return heights[i]; });
  std::vector<uint32_t> ranks(order.size(), kNone);
  std::vector<double> prominences(order.size(), 0);
  DisjointSets hills(order.size());  // of ranks, and so each named by its peak
  for (uint32_t rank = 0; rank < order.size(); ++rank) {
    ranks[order[rank]] = rank;
    for (const uint32_t next : surface.neighbours[order[rank]]) {
      if (ranks[next] == kNone || hills.Find(ranks[next]) == hills.Find(rank)) continue;
      const uint32_t lower = order[std::max(hills.Find(ranks[next]), hills.Find(rank))];
      prominences[lower] = heights[lower] - heights[order[rank]];
      hills.Join(ranks[next], rank);
    }
  }
  prominences[order[0]] = heights[order[0]] - heights[order.back()];
  return prominences;
}

Tips FindTips(const Surface& surface) {
  constexpr size_t kFewest = 5;
  constexpr size_t kMost = 7;
  constexpr double kLeastProminence = 0.02;
  constexpr double kLeastApart = 0.35;
  const std::vector<double> heights = MeanDistances(surface);
  Tips found{{}, std::inner_product(heights.begin(), heights.end(), surface.mass.begin(), 0.0)};
  std::vector<double> prominences = Prominences(surface, heights);
  std::vector<double> apart(surface.size(), INFINITY);
  while (found.tips.size() < std::min(kMost, surface.size())) {
    const bool stands_out =
        found.tips.empty() || prominences[Highest(prominences)] > kLeastProminence * found.size;
    if (!stands_out && found.tips.size() >= kFewest) break;
    const uint32_t vertex = Highest(stands_out ? prominences : apart);
    found.tips.push_back({vertex, prominences[vertex] / found.size,
                          LandmarkDistances::Field::From(surface, vertex)});
    for (size_t i = 0; i < apart.size(); ++i) {
      apart[i] = std::min(apart[i], found.tips.back().field.distance[i]);
      if (apart[i] < kLeastApart * found.size) prominences[i] = 0;
    }
  }
  return found;
}

}  // namespace

StatusOr<const Tips*> Tips::Of(const Shape& shape) {
  return shape.Keep<Tips>(ArtifactKind::kGeometry, "tips",
                          [&] { return FindTips(shape.surface()); });
}

}  // namespace smoothmap
