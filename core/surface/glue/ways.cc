#include "core/surface/glue/ways.h"

#include <bit>
#include <queue>

namespace smoothmap {

Ways::Ways(size_t node_count, std::span<const Link> links)
    : costs_(node_count, INFINITY), last_links_(node_count, kNone) {
  at_node_ = IndexLists::Collect(node_count, [&](const auto& add) {
    for (uint32_t l = 0; l < links.size(); ++l) {
      if (std::isinf(links[l].cost)) continue;
      add(links[l].from, l);
      add(links[l].to, l);
    }
  });
  steps_.reserve(at_node_.items.size());
  for (uint32_t node = 0; node < node_count; ++node) {
    for (const uint32_t l : at_node_[node])
      steps_.push_back({static_cast<float>(links[l].cost), links[l].Beyond(node)});
  }
  for (const Step& step : steps_) mean_cost_ += step.cost / static_cast<float>(steps_.size());
}

// Buckets take the place of a heap (Meyer and Sanders 2003). A node is visited again if another of
// its bucket makes it cheaper.
std::vector<float> Ways::CostsFrom(uint32_t seed) const {
  const float per_cost = 2 / std::max(mean_cost_, 1e-20F);
  std::vector<float> costs(costs_.size(), INFINITY);
  costs[seed] = 0;
  std::vector<std::vector<Step>> buckets = {{{0, seed}}};
  for (size_t b = 0; b < buckets.size(); ++b) {
    for (size_t k = 0; k < buckets[b].size(); ++k) {
      const auto [cost, node] = buckets[b][k];
      if (cost > costs[node]) continue;
      for (uint32_t s = at_node_.starts[node]; s < at_node_.starts[node + 1]; ++s) {
        const float through = cost + steps_[s].cost;
        if (through >= costs[steps_[s].node]) continue;
        costs[steps_[s].node] = through;
        const auto bucket = static_cast<size_t>(through * per_cost);
        if (bucket >= buckets.size()) buckets.resize(bucket + 1);
        buckets[bucket].push_back({through, steps_[s].node});
      }
    }
  }
  return costs;
}

void Ways::Search(std::span<const uint32_t> seeds, double limit) {
  for (const uint32_t node : reached_) {
    costs_[node] = INFINITY;
    last_links_[node] = kNone;
  }
  reached_.clear();
  // A cost and its node in one word: floats that are not negative order as their bits.
  std::priority_queue<uint64_t, std::vector<uint64_t>, std::greater<>> front;
  const auto reach = [&](uint32_t node, float cost) {
    costs_[node] = cost;
    front.push(uint64_t{std::bit_cast<uint32_t>(cost)} << 32 | node);
  };
  for (const uint32_t seed : seeds) reach(seed, 0);
  while (!front.empty()) {
    const auto node = static_cast<uint32_t>(front.top());
    const auto cost = std::bit_cast<float>(static_cast<uint32_t>(front.top() >> 32));
    front.pop();
    if (cost > costs_[node]) continue;
    reached_.push_back(node);
    for (uint32_t s = at_node_.starts[node]; s < at_node_.starts[node + 1]; ++s) {
      const float through = cost + steps_[s].cost;
      if (through >= costs_[steps_[s].node] || through > limit) continue;
      last_links_[steps_[s].node] = at_node_.items[s];
      reach(steps_[s].node, through);
    }
  }
}

}  // namespace smoothmap
