#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// Searches among points in 3-D, which must outlive it. Safe to query from several threads.
class PointIndex {
 public:
  explicit PointIndex(std::span<const Vec3> points);
  ~PointIndex();

  // Up to `count` points, nearest first.
  std::vector<uint32_t> Nearest(const Vec3& query, size_t count) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace smoothmap
