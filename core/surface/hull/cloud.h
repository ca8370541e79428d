#pragma once

#include "core/base/stop.h"
#include "core/surface/hull/parts.h"

namespace smoothmap {

// A cloud's surface as small overlapping squares, one a point, each in the plane of its neighbours.
// Square s is a part of its own, with the vertices from 4 s on. Lone points get none, and a dense
// cloud is thinned first.
StatusOr<Parts> TileCloud(std::span<const Vec3> points, const StopCheck& stop);

// The centres of the squares that are left.
std::vector<Vec3> TileCentres(const Parts& tiles);

}  // namespace smoothmap
