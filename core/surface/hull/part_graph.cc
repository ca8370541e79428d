#include "core/surface/hull/part_graph.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <queue>

namespace smoothmap {

PartGraph::PartGraph(const Parts& parts, std::span<const VertexPair> seams, double cell) {
  const auto for_each_edge = [&](const auto& visit) {
    for (const Face& face : parts.faces) {
      for (size_t c = 0; c < 3; ++c) visit(face[c], face[(c + 1) % 3]);
    }
    for (const auto& [a, b] : seams) visit(a, b);
  };
  const auto cell_of = [&](uint32_t vertex) {
    return (parts.positions[vertex] / cell).array().floor();
  };
  DisjointSets nodes(parts.positions.size());
  DisjointSets islands(parts.positions.size());
  for_each_edge([&](uint32_t a, uint32_t b) {
    if ((cell_of(a) == cell_of(b)).all()) nodes.Join(a, b);
    islands.Join(a, b);
  });
  node_of_ = nodes.Numbers();
  island_of_ = islands.Numbers();
  for (size_t vertex = 0; vertex < node_of_.size(); ++vertex) {
    if (node_of_[vertex] == places_.size()) places_.push_back(parts.positions[vertex]);
  }
  neighbours_ = IndexLists::Collect(places_.size(), [&](const auto& add) {
    for_each_edge([&](uint32_t a, uint32_t b) {
      if (node_of_[a] == node_of_[b]) return;
      add(node_of_[a], node_of_[b]);
      add(node_of_[b], node_of_[a]);
    });
  });
}

bool PartGraph::AreFarApart(const Face& from, const Face& to, double reach) const {
  constexpr size_t kMostSteps = 20'000;  // around a pole of very many edges
  if (island_of_[from[0]] != island_of_[to[0]]) return false;
  const Face goals = {node_of_[to[0]], node_of_[to[1]], node_of_[to[2]]};
  if (std::ranges::any_of(
          from, [&](uint32_t vertex) { return std::ranges::count(goals, node_of_[vertex]) > 0; }))
    return false;
  const auto left = [&](uint32_t node) {
    double least = INFINITY;
    for (const uint32_t goal : goals)
      least = std::min(least, (places_[goal] - places_[node]).squaredNorm());
    return std::sqrt(least);
  };
  using Step = std::pair<double, uint32_t>;  // A*: the way so far and the least that is left
  std::priority_queue<Step, std::vector<Step>, std::greater<>> front;
  absl::flat_hash_set<uint32_t> done;
  for (const uint32_t vertex : from) front.emplace(left(node_of_[vertex]), node_of_[vertex]);
  for (size_t steps = 0; !front.empty() && front.top().first <= reach;) {
    const auto [bound, node] = front.top();
    front.pop();
    if (!done.insert(node).second) continue;
    const double way = bound - left(node);
    if (way == bound || (steps += neighbours_[node].size()) > kMostSteps) return false;
    for (const uint32_t next : neighbours_[node]) {
      const double further = way + (places_[next] - places_[node]).norm() + left(next);
      if (further <= reach) front.emplace(further, next);
    }
  }
  return true;
}

}  // namespace smoothmap
