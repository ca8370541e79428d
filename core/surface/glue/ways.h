#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/base/index_lists.h"

namespace smoothmap {

struct Link {
  uint32_t from;
  uint32_t to;
  double cost;  // either way

  uint32_t Beyond(uint32_t node) const { return node == from ? to : from; }
};

// The cheapest ways through a graph, for one search after another.
class Ways {
 public:
  // Links of infinite cost are left out.
  Ways(size_t node_count, std::span<const Link> links);

  // The cost of every node, faster than a Search finds it.
  std::vector<float> CostsFrom(uint32_t seed) const;

  // From the nearest seed, to the nodes that cost at most `limit`. It takes time for those alone.
  void Search(std::span<const uint32_t> seeds, double limit = INFINITY);

  // By node: infinite, and kNone, where the search did not get.
  const std::vector<double>& costs() const { return costs_; }
  uint32_t LastLink(uint32_t node) const { return last_links_[node]; }
  // The cheapest first.
  const std::vector<uint32_t>& reached() const { return reached_; }
  std::span<const uint32_t> LinksAt(uint32_t node) const { return at_node_[node]; }

 private:
  struct Step {
    float cost;
    uint32_t node;
  };

  IndexLists at_node_;
  std::vector<Step> steps_;  // beside its items
  float mean_cost_ = 0;
  std::vector<double> costs_;
  std::vector<uint32_t> last_links_;
  std::vector<uint32_t> reached_;
};

}  // namespace smoothmap
