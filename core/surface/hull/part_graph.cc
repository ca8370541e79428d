#include "core/surface/hull/part_graph.h"

#include <algorithm>

namespace smoothmap {

namespace {

IndexLists WithoutRepeats(const IndexLists& neighbours) {
  return IndexLists::Collect(neighbours.size(), [&](const auto& add) {
    std::vector<uint32_t> listed_for(neighbours.size(), kNone);
    for (uint32_t node = 0; node < neighbours.size(); ++node) {
      for (const uint32_t next : neighbours[node]) {
        if (std::exchange(listed_for[next], node) != node) add(node, next);
      }
    }
  });
}

}  // namespace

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
  neighbours_ = WithoutRepeats(neighbours_);
}

// By A*. Any way that is short enough settles it, so the first to arrive ends the search.
bool PartGraph::Search::AreFarApart(const Face& from, const Face& to, double reach) {
  constexpr size_t kMostSteps = 10'000;  // around a pole of very many edges
  const std::vector<uint32_t>& node_of = graph_.node_of_;
  const std::vector<Vec3>& places = graph_.places_;
  const IndexLists& neighbours = graph_.neighbours_;
  if (graph_.island_of_[from[0]] != graph_.island_of_[to[0]]) return false;
  const Face goals = {node_of[to[0]], node_of[to[1]], node_of[to[2]]};
  const auto is_goal = [&](uint32_t node) {
    return node == goals[0] || node == goals[1] || node == goals[2];
  };
  if (is_goal(node_of[from[0]]) || is_goal(node_of[from[1]]) || is_goal(node_of[from[2]]))
    return false;

  for (const uint32_t node : reached_) ways_[node] = INFINITY;
  reached_.clear();
  front_.clear();
  const auto arrives = [&](uint32_t node, double way) {
    if (way >= ways_[node] || way > reach) return false;
    reached_.push_back(node);
    ways_[node] = way;
    double left = INFINITY;
    for (const uint32_t goal : goals)
      left = std::min(left, (places[goal] - places[node]).squaredNorm());
    if (const double bound = way + std::sqrt(left); bound <= reach) {
      front_.push_back({bound, way, node});
      std::push_heap(front_.begin(), front_.end());
    }
    return left == 0;
  };
  for (const uint32_t vertex : from) {
    if (arrives(node_of[vertex], 0)) return false;
  }
  for (size_t steps = 0; !front_.empty();) {
    std::pop_heap(front_.begin(), front_.end());
    const auto [bound, way, node] = front_.back();
    front_.pop_back();
    if (way > ways_[node]) continue;
    if ((steps += neighbours[node].size()) > kMostSteps) return false;
    for (const uint32_t next : neighbours[node]) {
      if (way < ways_[next] && arrives(next, way + (places[next] - places[node]).norm()))
        return false;
    }
  }
  return true;
}

}  // namespace smoothmap
