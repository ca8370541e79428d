#include "core/numeric/search/box_tree_kernels.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include "core/numeric/dense/dispatch.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numeric/search/box_tree_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace smoothmap::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kFanOut = BoxTree::kFanOut;
constexpr size_t kFewDimensions = 16;  // to sum these takes less than to guess wrongly
using Tag = hn::CappedTag<float, kFanOut>;
using Floats = hn::Vec<Tag>;

struct Dimensions {
  size_t leading;
  size_t all;
};

// Squared distances from the query to the 16 points of a leaf or the 16 boxes of a node. Both are
// summed in one order and rounding is monotonic, so a box is never farther than a point inside it:
// the search is exact in floating point too. A box has only the leading dimensions, and points that
// are past `bound` in those get no more, unless only few are left.
template <bool kBoxes>
HWY_INLINE void SquaredDistances(Dimensions dimensions, const float* HWY_RESTRICT block,
                                 const float* HWY_RESTRICT query, float bound,
                                 float* HWY_RESTRICT out) {
  const Tag tag;
  for (size_t lane = 0; lane < kFanOut; lane += hn::Lanes(tag)) {
    const auto add = [&](size_t d, Floats sum) HWY_ATTR {
      const Floats q = hn::Set(tag, query[d]);
      const float* const values = block + d * (kBoxes ? 2 : 1) * kFanOut + lane;
      Floats nearest = hn::Load(tag, values);
      if constexpr (kBoxes) nearest = hn::Min(hn::Max(q, nearest), hn::Load(tag, values + kFanOut));
      const Floats gap = hn::Sub(q, nearest);
      return hn::MulAdd(gap, gap, sum);
    };
    Floats sum0 = hn::Zero(tag);
    Floats sum1 = sum0;
    Floats sum2 = sum0;
    Floats sum3 = sum0;
    size_t d = 0;
    const auto total_until = [&](size_t end) HWY_ATTR __attribute__((always_inline)) {
      for (; d < end; d += 4) {
        sum0 = add(d, sum0);
        sum1 = add(d + 1, sum1);
        sum2 = add(d + 2, sum2);
        sum3 = add(d + 3, sum3);
      }
      return hn::Add(hn::Add(sum0, sum1), hn::Add(sum2, sum3));
    };
    const bool at_once = !kBoxes && dimensions.all <= dimensions.leading + kFewDimensions;
    Floats total = total_until(at_once ? dimensions.all : dimensions.leading);
    if (!kBoxes && !at_once && !hn::AllTrue(tag, hn::Gt(total, hn::Set(tag, bound))))
      total = total_until(dimensions.all);
    hn::Store(total, tag, out + lane);
  }
}

// Bit i is set where values[i] <= bound.
HWY_INLINE uint32_t AtMost(const float* values, float bound) {
  const Tag tag;
  uint32_t bits = 0;
  for (size_t lane = 0; lane < kFanOut; lane += hn::Lanes(tag)) {
    std::array<uint8_t, 8> bytes{};
    hn::StoreMaskBits(tag, hn::Le(hn::Load(tag, values + lane), hn::Set(tag, bound)), bytes.data());
    bits |= (bytes[0] | uint32_t{bytes[1]} << 8) << lane;
  }
  return bits;
}

HWY_INLINE float Least(const float* values) {
  const Tag tag;
  Floats least = hn::Load(tag, values);
  for (size_t lane = hn::Lanes(tag); lane < kFanOut; lane += hn::Lanes(tag)) {
    least = hn::Min(least, hn::Load(tag, values + lane));
  }
  return hn::GetLane(hn::MinOfLanes(tag, least));
}

// Takes a batch of queries down the tree a level at a time. One alone would wait for each sum, and
// then guess wrongly what comes next; this way, the sums of many overlap.
class Search {
 public:
  static constexpr size_t kBatch = 32;

  explicit Search(const BoxTree& tree)
      : tree_(tree),
        dimensions_{tree.leading_dimensions(), tree.dimensions()},
        leaves_(tree.Leaf(0)),
        leaf_stride_(tree.Leaf(1) - tree.Leaf(0)),
        lists_(tree.level_count() + 1) {}

  void Add(const float* query, uint32_t hint) {
    queries_[size_] = query;
    first_leaves_[size_] = hint / kFanOut;
    best_[size_] = KeyOf(std::numeric_limits<float>::infinity(), hint);
    VisitLeaf(size_++, hint / kFanOut);
  }

  // Answers all that were added, and makes way for others.
  void Run() {
    const size_t top = tree_.level_count() - 1;
    Visits& roots = lists_[top + 1];
    for (uint32_t query = 0; query < size_; ++query) {
      for (uint32_t node = 0; node < tree_.NodeCount(top); ++node) {
        roots.queries[roots.size] = query;
        roots.places[roots.size] = node;
        roots.distances[roots.size++] = 0;
      }
    }
    VisitAll(top + 1);
    size_ = 0;
  }

  uint32_t match(size_t query) const { return static_cast<uint32_t>(best_[query]); }

 private:
  // Nodes of one level, or leaves, each with a query that may have its match there.
  struct Visits {
    static constexpr size_t kRoom = 256;
    size_t size = 0;
    std::array<uint32_t, kRoom + kFanOut> queries;
    std::array<uint32_t, kRoom + kFanOut> places;
    std::array<float, kRoom + kFanOut> distances;
  };

  // The nearer point has the lesser key, and of equally near ones the lower.
  static HWY_INLINE uint64_t KeyOf(float distance, uint32_t point) {
    return uint64_t{std::bit_cast<uint32_t>(distance)} << 32 | point;
  }

  HWY_INLINE float BoundOf(size_t query) const {
    return std::bit_cast<float>(static_cast<uint32_t>(best_[query] >> 32));
  }

  HWY_INLINE void VisitLeaf(size_t query, size_t leaf) {
    HWY_ALIGN std::array<float, kFanOut> distances;
    SquaredDistances<false>(dimensions_, leaves_ + leaf * leaf_stride_, queries_[query],
                            BoundOf(query), distances.data());
    const float least = Least(distances.data());
    const uint32_t point = leaf * kFanOut + std::countr_zero(AtMost(distances.data(), least));
    // A NaN has a key above that of infinity, and so never wins.
    best_[query] = std::min(best_[query], KeyOf(least, point));
  }

  // Lists its children that are near enough.
  HWY_INLINE void VisitNode(size_t level, uint32_t query, uint32_t node) {
    const Tag tag;
    const hn::RebindToUnsigned<Tag> indices;
    HWY_ALIGN std::array<float, kFanOut> distances;
    SquaredDistances<true>(dimensions_, tree_.Node(level, node), queries_[query], 0,
                           distances.data());
    Visits& next = lists_[level];
    for (size_t lane = 0; lane < kFanOut; lane += hn::Lanes(tag)) {
      const Floats own = hn::Load(tag, &distances[lane]);
      const auto children = hn::Iota(indices, node * kFanOut + lane);
      const auto is_new = hn::And(
          hn::Lt(children, hn::Set(indices, tree_.ChildCount(level))),
          hn::Ne(children, hn::Set(indices, level == 0 ? first_leaves_[query] : UINT32_MAX)));
      const auto open =
          hn::And(hn::Le(own, hn::Set(tag, BoundOf(query))), hn::RebindMask(tag, is_new));
      const size_t end = next.size;
      hn::StoreU(hn::Set(indices, query), indices, &next.queries[end]);
      hn::StoreU(hn::Compress(children, hn::RebindMask(indices, open)), indices, &next.places[end]);
      hn::StoreU(hn::Compress(own, open), tag, &next.distances[end]);
      next.size = end + hn::CountTrue(tag, open);
    }
  }

  // Empties one list, and all beneath it. The leaves are at height 0.
  void VisitAll(size_t height) {
    Visits& visits = lists_[height];
    const size_t count = std::exchange(visits.size, 0);
    // No leaf is passed over for what the one before it held: that would make each wait for the
    // last.
    for (size_t v = 0; height == 0 && v < count; ++v)
      VisitLeaf(visits.queries[v], visits.places[v]);
    if (height == 0) return;
    for (size_t v = 0; v < count; ++v) {
      if (visits.distances[v] > BoundOf(visits.queries[v])) continue;
      VisitNode(height - 1, visits.queries[v], visits.places[v]);
      if (lists_[height - 1].size + kFanOut > Visits::kRoom) VisitAll(height - 1);
    }
    VisitAll(height - 1);
  }

  const BoxTree& tree_;
  const Dimensions dimensions_;
  const float* const leaves_;
  const size_t leaf_stride_;
  std::vector<Visits> lists_;  // by height
  size_t size_ = 0;
  std::array<const float*, kBatch> queries_{};
  std::array<uint32_t, kBatch> first_leaves_{};
  std::array<uint64_t, kBatch> best_{};
};

}  // namespace

void FitBoxKernel(const float* values, size_t width, size_t count, float* box) {
  const Tag tag;
  for (size_t d = 0; d < count; ++d, values += width, box += 2 * kFanOut) {
    Floats low = hn::Load(tag, values);
    Floats high = low;
    for (size_t i = hn::Lanes(tag); i < width; i += hn::Lanes(tag)) {
      low = hn::Min(low, hn::Load(tag, values + i));
      high = hn::Max(high, hn::Load(tag, values + i));
    }
    box[0] = hn::GetLane(hn::MinOfLanes(tag, low));
    box[kFanOut] = hn::GetLane(hn::MaxOfLanes(tag, high));
  }
}

void SearchKernel(const BoxTree& tree, const FloatMatrix& queries, size_t begin, size_t end,
                  std::span<const uint32_t> hints, std::span<uint32_t> matches) {
  // A batch has one query from each of some runs. Without hints, the match of the query before is a
  // fair guess: they are neighbours.
  const size_t run = hints.empty() ? 32 : 1;
  Search search(tree);
  for (size_t first = begin; first < end; first += run * Search::kBatch) {
    const size_t last = std::min(end, first + run * Search::kBatch);
    for (size_t start = first; start < std::min(last, first + run); ++start) {
      for (size_t i = start; i < last; i += run)
        search.Add(queries.Row(i), !hints.empty() ? hints[i] : start > first ? matches[i - 1] : 0);
      search.Run();
      for (size_t i = start; i < last; i += run) matches[i] = search.match((i - start) / run);
    }
  }
}

}  // namespace smoothmap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smoothmap {

void FitBox(const float* values, size_t width, size_t count, float* box) {
  SM_DISPATCH(FitBoxKernel)(values, width, count, box);
}

void SearchRows(const BoxTree& tree, const FloatMatrix& queries, size_t begin, size_t end,
                std::span<const uint32_t> hints, std::span<uint32_t> matches) {
  SM_DISPATCH(SearchKernel)(tree, queries, begin, end, hints, matches);
}

}  // namespace smoothmap
#endif
