#include "core/numeric/search/box_tree.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/numeric/search/box_tree_kernels.h"

namespace smoothmap {
namespace {

constexpr size_t kFanOut = BoxTree::kFanOut;

size_t GroupsOf(size_t count) { return (count + kFanOut - 1) / kFanOut; }

}  // namespace

BoxTree::BoxTree(size_t point_count, size_t max_dimensions, size_t leading)
    : point_count_(point_count),
      leading_(RoundUp(std::min(leading, max_dimensions), 4)),
      leaves_(GroupsOf(point_count), RoundUp(max_dimensions, 4) * kFanOut) {
  // The top level may hold two nodes: testing both is cheaper than a root above them.
  size_t count = leaves_.rows();
  do {
    count = GroupsOf(count);
    levels_.emplace_back(count, 2 * leading_ * kFanOut);
  } while (count > 2);
}

void BoxTree::SetColumns(size_t first, const FloatMatrix& values, size_t count, float scale) {
  dimensions_ = std::max(dimensions_, RoundUp(first + count, 4));
  ForEachBlock(leaves_.rows(), 512, [&](size_t begin, size_t end) {
    for (size_t leaf = begin; leaf < end; ++leaf) {
      float* const out = leaves_.Row(leaf) + first * kFanOut;
      // Spare lanes repeat the last point, and so lose every tie to it.
      const float* const rows = values.Row(leaf * kFanOut);
      const size_t last = std::min(kFanOut, point_count_ - leaf * kFanOut) - 1;
      const size_t stride = values.stride();
      const float factor = scale;  // a copy, which the stores cannot alias
      for (size_t d = 0; d < count; ++d) {
#pragma GCC unroll 16
        for (size_t lane = 0; lane < kFanOut; ++lane)
          out[d * kFanOut + lane] = factor * rows[std::min(lane, last) * stride + d];
      }
    }
  });
  if (first < leading_) Refit(first, std::min(count, leading_ - first));
}

void BoxTree::Refit(size_t first, size_t count) {
  for (size_t level = 0; level < levels_.size(); ++level) {
    const size_t child_count = ChildCount(level);
    ForEachBlock(NodeCount(level) * kFanOut, 512, [&](size_t begin, size_t end) {
      for (size_t slot = begin; slot < end; ++slot) {
        const size_t child = std::min(slot, child_count - 1);
        const size_t width = level == 0 ? kFanOut : 2 * kFanOut;
        const float* const values = level == 0 ? Leaf(child) : Node(level - 1, child);
        float* const box = levels_[level].Row(slot / kFanOut) + slot % kFanOut;
        FitBox(values + first * width, width, count, box + first * 2 * kFanOut);
      }
    });
  }
}

StatusOr<std::vector<uint32_t>> BoxTree::FindNearest(const FloatMatrix& queries,
                                                     std::span<const uint32_t> hints,
                                                     const StopCheck& stop) const {
  std::vector<uint32_t> matches(queries.rows());
  ForEachBlock(queries.rows(), 256, [&](size_t begin, size_t end) {
    if (!Stopped(stop)) SearchRows(*this, queries, begin, end, hints, matches);
  });
  SM_RETURN_IF_ERROR(CheckStop(stop));
  return matches;
}

StatusOr<std::vector<uint32_t>> NearestRows(const FloatMatrix& queries, const FloatMatrix& points,
                                            size_t columns, const StopCheck& stop) {
  BoxTree tree(points.rows(), columns);
  tree.SetColumns(0, points, columns);
  return tree.FindNearest(queries, {}, stop);
}

}  // namespace smoothmap
