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

  // For each item, the number of its set: from 0, in the order of their lowest members.
  std::vector<uint32_t> Numbers() {
    std::vector<uint32_t> numbers(parent_.size());
    for (uint32_t item = 0, count = 0; item < numbers.size(); ++item)
      numbers[item] = Find(item) == item ? count++ : numbers[Find(item)];
    return numbers;
  }

 private:
  std::vector<uint32_t> parent_;
};

}  // namespace smoothmap
