#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/base/index_lists.h"

namespace smoothmap {

// Union-find in which a set is named by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(size_t count) : parent_(Iota(count)) {}

  uint32_t Find(uint32_t item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }

  void Join(uint32_t a, uint32_t b) {
    a = Find(a);
    b = Find(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<uint32_t> parent_;
};

}  // namespace smoothmap
