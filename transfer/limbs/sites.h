#pragma once

#include <array>
#include <vector>

#include "transfer/body/solid.h"

namespace smoothmap {

// Where a joint may lie: deep voxels, closer together where the solid is thin.
class Sites {
 public:
  // At most `count` on each side, and on the plane x = 0.
  static Sites In(const Solid& solid, size_t count);

  // `turn` takes x to x or to -x.
  Sites Turned(const Eigen::Matrix3d& turn) const;

  const std::vector<Vec3>& On(int side) const { return places_[side + 1]; }

 private:
  std::array<std::vector<Vec3>, 3> places_;
};

}  // namespace smoothmap
