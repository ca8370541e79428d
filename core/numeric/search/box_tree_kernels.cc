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
using Tag = hn::CappedTag<float, kFanOut>;
using Floats = hn::Vec<Tag>;

// Squared distances from the query to the 16 points of a leaf or the 16 boxes of a node. Both are
// summed in one order and rounding is monotonic, so a box is never farther than a point inside it:
// the search is exact in floating point too. A box has only the leading dimensions, and points that
// are past `bound` in those get no more.
template <bool kBoxes>
HWY_INLINE void SquaredDistances(const BoxTree& tree, const float* HWY_RESTRICT block,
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
    Floats total = sum0;
    size_t d = 0;
    for (const size_t end : {tree.leading_dimensions(), tree.dimensions()}) {
      for (; d < end; d += 4) {
        sum0 = add(d, sum0);
        sum1 = add(d + 1, sum1);
        sum2 = add(d + 2, sum2);
        sum3 = add(d + 3, sum3);
      }
      total = hn::Add(hn::Add(sum0, sum1), hn::Add(sum2, sum3));
      if (kBoxes || hn::AllTrue(tag, hn::Gt(total, hn::Set(tag, bound)))) break;
    }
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

class Search {
 public:
  Search(const BoxTree& tree, const float* query, uint32_t hint)
      : tree_(tree), query_(query), first_leaf_(hint / kFanOut), match_(hint) {
    VisitLeaf(first_leaf_);
    const size_t top = tree.level_count() - 1;
    for (size_t node = 0; node < tree.NodeCount(top); ++node) VisitNode(top, node);
  }

  uint32_t match() const { return match_; }

 private:
  HWY_INLINE void VisitLeaf(size_t leaf) {
    HWY_ALIGN std::array<float, kFanOut> distances;
    SquaredDistances<false>(tree_, tree_.Leaf(leaf), query_, bound_, distances.data());
    if (AtMost(distances.data(), bound_) == 0) return;
    const float least = Least(distances.data());
    const uint32_t lanes = AtMost(distances.data(), least);
    const uint32_t point = leaf * kFanOut + std::countr_zero(lanes);
    if (lanes != 0 && (least < bound_ || point < match_)) match_ = point;
    bound_ = least;
  }

  void VisitNode(size_t level, size_t node) {
    HWY_ALIGN std::array<float, kFanOut> distances;
    SquaredDistances<true>(tree_, tree_.Node(level, node), query_, bound_, distances.data());
    for (uint32_t open = AtMost(distances.data(), bound_); open != 0; open &= open - 1) {
      const size_t lane = std::countr_zero(open);
      const size_t child = node * kFanOut + lane;
      if (child >= tree_.ChildCount(level)) return;
      if (distances[lane] > bound_) continue;
      if (level > 0) {
        VisitNode(level - 1, child);
      } else if (child != first_leaf_) {
        VisitLeaf(child);
      }
    }
  }

  const BoxTree& tree_;
  const float* query_;
  size_t first_leaf_;
  uint32_t match_;
  float bound_ = std::numeric_limits<float>::infinity();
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
  // Without hints, the match of the query before is a fair guess: they are neighbours.
  uint32_t previous = 0;
  for (size_t i = begin; i < end; ++i) {
    const Search search(tree, queries.Row(i), hints.empty() ? previous : hints[i]);
    matches[i] = previous = search.match();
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
