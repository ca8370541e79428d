#include "core/search/closest_point.h"

#include <limits>

#include "core/base/parallel.h"
#include "core/search/point_index.h"

namespace smoothmap {

FacePoint ClosestPointAround(const Surface& surface, std::span<const uint32_t> vertices,
                             const Vec3& query) {
  FacePoint best = surface.PointAt(vertices.front());
  double best_distance = std::numeric_limits<double>::infinity();
  for (const uint32_t vertex : vertices) {
    for (const uint32_t f : surface.faces_around[vertex]) {
      const TriangleProjection found =
          ProjectOntoTriangle(query, surface.positions, surface.faces[f]);
      if (!(found.squared_distance < best_distance)) continue;
      best_distance = found.squared_distance;
      best = ToFacePoint(f, found.weights);
    }
  }
  return best;
}

std::vector<FacePoint> ClosestPoints(const Surface& surface, std::span<const Vec3> queries) {
  std::vector<FacePoint> points(queries.size());
  if (queries.empty()) return points;
  const PointIndex index(surface.positions);
  ForEachIndex(queries.size(), [&](size_t i) {
    // A query too far off for its squared distance to be a number finds nothing.
    const std::vector<uint32_t> near = index.Nearest(queries[i], 8);
    if (!near.empty()) points[i] = ClosestPointAround(surface, near, queries[i]);
  });
  return points;
}

}  // namespace smoothmap
