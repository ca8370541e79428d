#include "core/surface/hull/feet.h"

#include "core/base/parallel.h"
#include "core/surface/mesh/closest_point.h"
#include "core/surface/mesh/connectivity.h"

namespace smoothmap {

StatusOr<std::vector<FacePoint>> FindFeet(const Surface& hull, const PointIndex& index,
                                          std::span<const Vec3> positions,
                                          std::span<const Face> faces,
                                          std::span<const KnownFoot> known, double voxel,
                                          const StopCheck& stop) {
  const auto nearest_foot = [&](const Vec3& position) {
    // A position too far off for its squared distance to be a number finds nothing.
    const std::vector<uint32_t> near = index.Nearest(position, 1);
    return near.empty() ? FacePoint() : SlideTowards(hull, near[0], position);
  };
  const auto foot_from = [&](uint32_t start, const Vec3& position) {
    const auto depth = [&](const FacePoint& foot) {
      return (hull.PositionOf(foot) - position).norm();
    };
    const FacePoint slid = SlideTowards(hull, start, position);
    if (depth(slid) < 2 * voxel) return slid;
    const FacePoint nearest = nearest_foot(position);
    return depth(slid) < 2 * (depth(nearest) + voxel) ? slid : nearest;
  };

  std::vector<FacePoint> feet(positions.size(), {.face = kNone});
  std::vector<uint32_t> queue;
  for (const auto& [vertex, hull_vertex] : known) {
    if (feet[vertex].face != kNone) continue;
    feet[vertex] = foot_from(hull_vertex, positions[vertex]);
    queue.push_back(vertex);
  }
  const IndexLists around = FacesAroundVertices(positions.size(), faces);
  for (size_t next = 0, unseen = 0; next < queue.size() || unseen < faces.size(); ++next) {
    if (next % 4096 == 0) SM_RETURN_IF_ERROR(CheckStop(stop));
    for (; next == queue.size() && unseen < faces.size(); ++unseen) {  // a part that is all hidden
      const uint32_t vertex = faces[unseen][0];
      if (feet[vertex].face != kNone) continue;
      feet[vertex] = nearest_foot(positions[vertex]);
      queue.push_back(vertex);
    }
    if (next == queue.size()) break;
    const uint32_t start = hull.NearestCorner(feet[queue[next]]);
    for (const uint32_t f : around[queue[next]]) {
      for (const uint32_t vertex : faces[f]) {
        if (feet[vertex].face != kNone) continue;
        feet[vertex] = foot_from(start, positions[vertex]);
        queue.push_back(vertex);
      }
    }
  }
  ForEachBlock(feet.size(), 4096, [&](size_t begin, size_t end) {
    if (Stopped(stop)) return;
    for (size_t i = begin; i < end; ++i) {
      if (feet[i].face == kNone) feet[i] = nearest_foot(positions[i]);
    }
  });
  SM_RETURN_IF_ERROR(CheckStop(stop));
  return feet;
}

}  // namespace smoothmap
