#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/stop.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// A voxel, by the whole coordinates of its centre.
using Voxel = Eigen::Vector3i;

// One bit a voxel, in rows along x, so that a sweep moves 64 voxels at a time.
class VoxelGrid {
 public:
  explicit VoxelGrid(const Voxel& size)
      : size_(size), row_words_((size.x() + 63) / 64), words_(row_words_ * size.y() * size.z()) {}

  const Voxel& size() const { return size_; }
  size_t row_words() const { return row_words_; }
  std::span<const uint64_t> words() const { return words_; }
  std::span<uint64_t> words() { return words_; }

  // The voxel's place among the bits of words().
  size_t BitOf(const Voxel& voxel) const {
    return 64 * row_words_ * (size_t{1} * voxel.z() * size_.y() + voxel.y()) + voxel.x();
  }
  Voxel VoxelAt(size_t bit) const {
    const size_t row = bit / (64 * row_words_);
    return Eigen::Vector3<size_t>(bit % (64 * row_words_), row % size_.y(), row / size_.y())
        .cast<int>();
  }

  bool Has(const Voxel& voxel) const {
    return (words_[BitOf(voxel) / 64] >> voxel.x() % 64 & 1) != 0;
  }
  void Set(const Voxel& voxel) { words_[BitOf(voxel) / 64] |= uint64_t{1} << voxel.x() % 64; }

  // Sets a thin wall that no path along the axes gets through: wherever the triangle crosses the
  // line between two voxel centres, the nearer voxel (Laine 2013). It must lie within the grid.
  void DrawTriangle(const std::array<Vec3, 3>& corners);
  // The same for many, which `to_grid` takes there.
  Status DrawFaces(std::span<const Vec3> positions, std::span<const Face> faces,
                   const Eigen::Affine3d& to_grid, const StopCheck& stop);
  // Sets a line that is two voxels thick.
  void DrawLine(const Vec3& from, const Vec3& to);

 private:
  Voxel size_;
  size_t row_words_;
  std::vector<uint64_t> words_;
};

}  // namespace smoothmap
