#pragma once

#include <span>
#include <vector>

#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// An order of the points in which every aligned run of 16, 16², 16³... is compact in space: the
// leaves and nodes of a BoxTree. Found by splitting along the widest axis.
std::vector<uint32_t> SpatialOrder(std::span<const Vec3> points);

}  // namespace smoothmap
