#include "transfer/body/feet.h"

#include <numbers>

namespace smoothmap {
namespace {

// The islands of solid on the left side at one height, as they lie one behind another.
size_t LeftLegsAt(const Solid& solid, double height) {
  size_t count = 0;
  bool was_solid = false;
  Eigen::Array3i voxel(0, static_cast<int>(std::lround(height / Solid::kVoxel)), 0);
  for (voxel.z() = -solid.reach().z(); voxel.z() <= solid.reach().z(); ++voxel.z()) {
    bool is_solid = false;
    for (voxel.x() = 2; voxel.x() <= solid.reach().x(); ++voxel.x())
      is_solid = is_solid || solid.At(voxel).inside();
    count += is_solid && !was_solid ? 1 : 0;
    was_solid = is_solid;
  }
  return count;
}

}  // namespace

std::optional<size_t> CountLegs(const Body& body) {
  const Eigen::Matrix3d z_up =
      Eigen::AngleAxisd(-std::numbers::pi / 2, Vec3::UnitX()).matrix().array().round();
  for (const Body& turned : {body, body.Turned(z_up)}) {
    const Vec3 sizes = turned.box.sizes();
    const auto left_legs = [&](double share) {
      return LeftLegsAt(turned.solid, turned.box.min().y() + share * sizes.y());
    };
    // A body on two legs is tall, and one on four is long.
    const size_t count = left_legs(0.05);
    if (count == left_legs(0.1) && count == (sizes.y() > 1.3 * sizes.z() ? 1 : 2)) return 2 * count;
  }
  return std::nullopt;
}

}  // namespace smoothmap
