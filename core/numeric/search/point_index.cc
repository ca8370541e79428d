#include "core/numeric/search/point_index.h"

#include <nanoflann.hpp>

namespace smoothmap {

struct PointIndex::Tree {
  explicit Tree(std::span<const Vec3> all) : points(all), index(3, *this) {}

  // NOLINTBEGIN(readability-identifier-naming): nanoflann calls these by name.
  size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(size_t i, size_t axis) const { return points[i][axis]; }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
  // NOLINTEND(readability-identifier-naming)

  std::span<const Vec3> points;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Tree>, Tree, 3> index;
};

PointIndex::PointIndex(std::span<const Vec3> points) : tree_(std::make_unique<Tree>(points)) {}
PointIndex::~PointIndex() = default;

std::vector<uint32_t> PointIndex::Nearest(const Vec3& query, size_t count) const {
  if (tree_->points.empty()) return {};
  std::vector<uint32_t> found(count);
  std::vector<double> squared_distances(count);
  found.resize(tree_->index.knnSearch(query.data(), count, found.data(), squared_distances.data()));
  return found;
}

}  // namespace smoothmap
