#pragma once

#include <span>
#include <vector>

#include "core/mesh/surface.h"

namespace smoothmap {

// For each query, the nearest point on the faces around its eight nearest vertices.
std::vector<FacePoint> ClosestPoints(const Surface& surface, std::span<const Vec3> queries);

// The point nearest to `query` on the faces around `vertices`, which must not be empty.
FacePoint ClosestPointAround(const Surface& surface, std::span<const uint32_t> vertices,
                             const Vec3& query);

inline FacePoint ToFacePoint(uint32_t face, const Vec3& weights) {
  return {face,
          {static_cast<float>(weights[0]), static_cast<float>(weights[1]),
           static_cast<float>(weights[2])}};
}

}  // namespace smoothmap
