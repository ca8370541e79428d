#pragma once

#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

#include "core/base/bytes.h"

namespace smoothmap {

inline constexpr uint32_t kNone = std::numeric_limits<uint32_t>::max();

// 0, 1, ... count - 1.
inline std::vector<uint32_t> Iota(size_t count) {
  std::vector<uint32_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

// One list of indices for each of some keys, in two flat arrays.
struct IndexLists {
  std::vector<uint32_t> starts;  // list i is items[starts[i]] up to items[starts[i + 1]]
  std::vector<uint32_t> items;

  // `produce(add)` must call add(key, item) for every item, alike on each of its two calls.
  template <typename Producer>
  static IndexLists Collect(size_t key_count, const Producer& produce) {
    IndexLists lists;
    lists.starts.assign(key_count + 2, 0);
    produce([&](uint32_t key, uint32_t /*item*/) { ++lists.starts[key + 2]; });
    std::partial_sum(lists.starts.begin(), lists.starts.end(), lists.starts.begin());
    lists.items.resize(lists.starts.back());
    produce([&](uint32_t key, uint32_t item) { lists.items[lists.starts[key + 1]++] = item; });
    lists.starts.pop_back();
    return lists;
  }

  size_t size() const { return starts.size() - 1; }
  std::span<const uint32_t> operator[](size_t key) const {
    return {items.data() + starts[key], items.data() + starts[key + 1]};
  }
  size_t Bytes() const { return BytesOf(starts, items); }
};

}  // namespace smoothmap
