#include "core/surface/mesh/closest_point.h"

#include <algorithm>
#include <limits>

#include "core/base/parallel.h"
#include "core/numeric/search/point_index.h"
#include "core/numeric/search/triangle_kernels.h"

namespace smoothmap {

namespace {

// Returns whether a face around `vertex` was nearer.
bool LookAround(const Surface& surface, uint32_t vertex, const Vec3& query, NearestPoint& closest) {
  return LookAtFaces(surface.positions, surface.faces, surface.faces_around[vertex], query,
                     closest);
}

uint32_t DescendVertices(const Surface& surface, uint32_t vertex, const Vec3& query) {
  double best = (surface.positions[vertex] - query).squaredNorm();
  for (uint32_t centre = kNone; centre != vertex;) {
    centre = vertex;
    for (const uint32_t next : surface.neighbours[centre]) {
      const double distance = (surface.positions[next] - query).squaredNorm();
      vertex = distance < best ? next : vertex;
      best = std::min(best, distance);
    }
  }
  return vertex;
}

}  // namespace

FacePoint ClosestPointAround(const Surface& surface, std::span<const uint32_t> vertices,
                             const Vec3& query) {
  NearestPoint closest{surface.PointAt(vertices.front())};
  for (const uint32_t vertex : vertices) LookAround(surface, vertex, query, closest);
  return closest.point;
}

FacePoint SlideTowards(const Surface& surface, uint32_t start, const Vec3& query) {
  uint32_t centre = DescendVertices(surface, start, query);
  NearestPoint closest;
  // A point on the rim of the faces around a vertex may have further to go, as on thin triangles.
  while (LookAround(surface, centre, query, closest)) {
    const Face& face = surface.faces[closest.point.face];
    if (closest.point.weights[std::ranges::find(face, centre) - face.begin()] > 1e-6F) break;
    centre = surface.NearestCorner(closest.point);
  }
  return closest.point;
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
