// Exact nearest neighbours in tens of dimensions, for points that lie on a surface:
//
//   BoxTree tree(points.rows(), dimensions);
//   tree.SetColumns(0, points, dimensions);
//   SM_ASSIGN_OR_RETURN(auto matches, tree.FindNearest(queries, matches_of_the_round_before));
//
// A leaf is 16 consecutive points and a node is the bounding boxes of 16 consecutive children,
// stored a coordinate at a time, so that one vector pass tests all 16. The grouping never changes:
// any order of the points gives the right answers, and SpatialOrder gives them fast.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/stop.h"
#include "core/numeric/dense/float_matrix.h"

namespace smoothmap {

class BoxTree {
 public:
  static constexpr size_t kFanOut = 16;

  // All coordinates start at 0. The boxes span only the `leading` ones, which saves time if those
  // make up most of a distance, and changes no answer.
  BoxTree(size_t point_count, size_t max_dimensions, size_t leading = SIZE_MAX);

  // Sets coordinates [first, first + count) to `scale` times the leading columns of `values`, and
  // refits the boxes in those dimensions only.
  void SetColumns(size_t first, const FloatMatrix& values, size_t count, float scale = 1);

  // Queries hold dimensions() columns, with 0 in any that were never set. `hints`, one a query or
  // none, are guesses: good ones save time, and none changes an answer. Of equally near points
  // the lowest index wins.
  StatusOr<std::vector<uint32_t>> FindNearest(const FloatMatrix& queries,
                                              std::span<const uint32_t> hints = {},
                                              const StopCheck& stop = {}) const;

  // One past the highest coordinate set so far, rounded up to a multiple of 4.
  size_t dimensions() const { return dimensions_; }
  size_t leading_dimensions() const { return std::min(leading_, dimensions_); }
  size_t point_count() const { return point_count_; }

  float Coordinate(size_t point, size_t dimension) const {
    return Leaf(point / kFanOut)[dimension * kFanOut + point % kFanOut];
  }

  // The layout, for the vector kernels. A leaf is [dimension][point]; a node is [dimension][low,
  // high][child]. The children of level 0 are leaves.
  const float* Leaf(size_t leaf) const { return leaves_.Row(leaf); }
  const float* Node(size_t level, size_t node) const { return levels_[level].Row(node); }
  size_t level_count() const { return levels_.size(); }
  size_t NodeCount(size_t level) const { return levels_[level].rows(); }
  size_t ChildCount(size_t level) const {
    return level == 0 ? leaves_.rows() : NodeCount(level - 1);
  }

 private:
  void Refit(size_t first, size_t count);

  size_t point_count_;
  size_t leading_;
  size_t dimensions_ = 0;
  FloatMatrix leaves_;
  std::vector<FloatMatrix> levels_;
};

// For each row of `queries` the nearest row of `points`, over their first `columns` columns. Any
// further columns of `queries` must be 0.
StatusOr<std::vector<uint32_t>> NearestRows(const FloatMatrix& queries, const FloatMatrix& points,
                                            size_t columns, const StopCheck& stop);

}  // namespace smoothmap
