#pragma once

#include <memory>
#include <vector>

#include "core/base/stop.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// The inside of some triangles, as a hull has it, with how deep and how central each place is.
// They lie about the origin, in a box whose diagonal is 1. A copy shares the voxels.
class Solid {
 public:
  static constexpr double kVoxel = 1.0 / 200;

  struct Cell {
    uint8_t quarters = 0;  // of a voxel, from its centre to the outside
    uint8_t filled = 255;

    bool inside() const { return quarters > 0; }
    double depth() const { return quarters * kVoxel / 4; }
    // The solid share of a box that reaches twice the depth: 0.1 in a ball, 0.2 on a tube's axis,
    // 0.5 in a sheet; and 1 outside.
    double fill() const { return filled / 255.0; }
  };

  // A hull caps a robe at its hem. Left open, it shows the legs, but so does any hole let air in.
  enum class Openings { kCapped, kOpen };

  static StatusOr<Solid> Of(std::span<const Vec3> positions, std::span<const Face> faces,
                            Openings openings, const StopCheck& stop);

  // `turn` takes axes to axes.
  Solid Turned(const Eigen::Matrix3d& turn) const;

  size_t volume() const { return volume_; }  // in voxels
  // Voxels have their centres at whole multiples of kVoxel, up to this many either way.
  const Eigen::Array3i& reach() const { return reach_; }
  Cell At(const Eigen::Array3i& voxel) const {
    return (*cells_)[cells_->size() / 2 + (voxel * strides_).sum()];
  }
  Cell At(const Vec3& place) const {
    ptrdiff_t index = std::ssize(*cells_) / 2;
    for (int axis = 0; axis < 3; ++axis) {
      const double reach = reach_[axis];
      // Never negative, so that the cast rounds down.
      const double from_edge = std::clamp(place[axis] * (1 / kVoxel), -reach, reach) + reach + 0.5;
      index += (static_cast<ptrdiff_t>(from_edge) - reach_[axis]) * strides_[axis];
    }
    return (*cells_)[index];
  }

 private:
  std::shared_ptr<const std::vector<Cell>> cells_;
  size_t volume_ = 0;
  Eigen::Array3i reach_;
  Eigen::Array3i strides_;
};

}  // namespace smoothmap
