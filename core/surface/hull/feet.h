#pragma once

#include "core/base/stop.h"
#include "core/numeric/search/point_index.h"
#include "core/surface/mesh/surface.h"

namespace smoothmap {

// A vertex that the hull is known to lie on, and the hull's vertex there.
struct KnownFoot {
  uint32_t vertex;
  uint32_t hull_vertex;
};

// For each of the `positions`, the point of the hull that covers it. Along the edges of `faces`, a
// vertex stays on the side of the hull that its neighbours are on, even if another is a little
// nearer: the inside of a sleeve belongs to the arm, and not to the chest that it touches.
// `index` is of the hull's vertices.
StatusOr<std::vector<FacePoint>> FindFeet(const Surface& hull, const PointIndex& index,
                                          std::span<const Vec3> positions,
                                          std::span<const Face> faces,
                                          std::span<const KnownFoot> known, double voxel,
                                          const StopCheck& stop);

}  // namespace smoothmap
