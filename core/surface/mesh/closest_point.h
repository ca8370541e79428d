#pragma once

#include <span>
#include <vector>

#include "core/surface/mesh/surface.h"

namespace smoothmap {

// For each query, the nearest point on the faces around its eight nearest vertices.
std::vector<FacePoint> ClosestPoints(const Surface& surface, std::span<const Vec3> queries);

// The point nearest to `query` on the faces around `vertices`, which must not be empty.
FacePoint ClosestPointAround(const Surface& surface, std::span<const uint32_t> vertices,
                             const Vec3& query);

// Moves along the surface from `start` for as long as that brings it nearer to `query`. Unlike a
// search in space, it cannot jump to another part that happens to be close.
FacePoint SlideTowards(const Surface& surface, uint32_t start, const Vec3& query);

}  // namespace smoothmap
