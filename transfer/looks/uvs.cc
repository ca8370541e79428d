#include "transfer/looks/uvs.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/surface/mesh/closest_point.h"
#include "core/surface/mesh/connectivity.h"

namespace smoothmap {

// The source's surface, cut along its seams.
class UvTransfer::Atlas {
  using Vector2d = Eigen::Vector2d;

 public:
  Atlas(const RepairedMesh& mesh, std::span<const Uv> uvs, std::span<const uint32_t> materials)
      : mesh_(mesh), surface_(mesh.surface), uvs_(uvs), materials_(materials) {
    const std::vector<uint32_t> rings = EdgeRings(surface_.size(), surface_.faces);
    DisjointSets charts(surface_.faces.size());
    across_.assign(rings.size(), kNone);
    for (uint32_t h = 0; h < rings.size(); ++h) {
      const uint32_t twin = Twin(rings, h);
      if (twin == kNone || MaterialOf(h / 3) != MaterialOf(twin / 3)) continue;
      const double gap = (CornerUv(h) - CornerUv(NextHalfEdge(twin))).norm() +
                         (CornerUv(NextHalfEdge(h)) - CornerUv(twin)).norm();
      if (gap > 1e-5) continue;
      across_[h] = twin / 3;
      charts.Join(h / 3, twin / 3);
    }
    for (uint32_t f = 0; f < surface_.faces.size(); ++f) chart_.push_back(charts.Find(f));
  }

  uint32_t MaterialOf(uint32_t face) const { return materials_[surface_.given_face[face]]; }

  // `point` as seen from the face `anchor`: itself, or the seam that lies between them.
  FacePoint SeenFrom(uint32_t anchor, const FacePoint& point) const {
    const Vec3 position = surface_.PositionOf(point);
    const FacePoint reached = WalkWithinChart(anchor, point.face, position);
    if (reached.face == point.face) return point;
    // A walk also stalls in a dent. Then, unlike at a seam, the UVs differ no more than the gap.
    const double gap = (surface_.PositionOf(reached) - position).norm();
    const bool continuous =
        chart_[reached.face] == chart_[point.face] &&
        (UvAt(reached) - UvAt(point)).norm() <= 3 * gap * UvPerLength(reached.face);
    return continuous ? point : reached;
  }

  Vector2d UvAt(const FacePoint& point) const {
    Vector2d uv = Vector2d::Zero();
    for (uint32_t c = 0; c < 3; ++c) uv += point.weights[c] * CornerUv(3 * point.face + c);
    return uv;
  }

 private:
  Vector2d CornerUv(uint32_t half_edge) const {
    const uint32_t given = surface_.given_face[half_edge / 3];
    const uint32_t corner = mesh_.turned[given] ? (3 - half_edge % 3) % 3 : half_edge % 3;
    const Uv& uv = uvs_[3 * size_t{given} + corner];
    return {uv[0], uv[1]};
  }

  double UvPerLength(uint32_t face) const {
    double uv_length = 0;
    double length = 0;
    for (uint32_t h = 3 * face; h < 3 * face + 3; ++h) {
      uv_length += (CornerUv(h) - CornerUv(NextHalfEdge(h))).norm();
      length += (surface_.positions[Tail(surface_.faces, h)] -
                 surface_.positions[Head(surface_.faces, h)])
                    .norm();
    }
    return uv_length / length;
  }

  // Best first towards `goal`, never across a seam. It gives up after some steps without gain,
  // enough to get around a vertex, and returns the nearest point that it saw.
  FacePoint WalkWithinChart(uint32_t start, uint32_t goal_face, const Vec3& goal) const {
    constexpr size_t kPatience = 8;
    constexpr size_t kMostFaces = 2000;
    struct Step {
      uint32_t face;
      TriangleProjection nearest;
      bool done;
    };
    std::vector<Step> seen;
    const auto see = [&](uint32_t face) {
      seen.push_back(
          {face, ProjectOntoTriangle(goal, surface_.positions, surface_.faces[face]), false});
    };
    see(start);
    Step best = seen[0];
    for (size_t idle = 0; idle < kPatience && best.face != goal_face && seen.size() < kMostFaces;
         ++idle) {
      const auto next = std::ranges::min_element(seen, {}, [](const Step& step) {
        return std::pair(step.done, step.nearest.squared_distance);
      });
      if (std::exchange(next->done, true)) break;
      if (next->face == goal_face ||
          next->nearest.squared_distance < best.nearest.squared_distance) {
        best = *next;
        idle = 0;
      }
      for (const uint32_t face : std::span(across_).subspan(3 * size_t{next->face}, 3)) {
        if (face != kNone && std::ranges::count(seen, face, &Step::face) == 0) see(face);
      }
    }
    FacePoint point{.face = best.face};
    Eigen::Vector3f::Map(point.weights.data()) = best.nearest.weights.cast<float>();
    return point;
  }

  const RepairedMesh& mesh_;
  const Surface& surface_;
  std::span<const Uv> uvs_;
  std::span<const uint32_t> materials_;
  std::vector<uint32_t> across_;  // by half-edge: the next face of the chart, or kNone
  std::vector<uint32_t> chart_;
};

namespace {

// The face under the mean of the points, reached from the nearest of them.
uint32_t FaceUnderCentre(const Surface& surface, std::span<const FacePoint> points) {
  Vec3 centre = Vec3::Zero();
  for (const FacePoint& point : points)
    centre += surface.PositionOf(point) / static_cast<double>(points.size());
  const FacePoint nearest = std::ranges::min(points, {}, [&](const FacePoint& point) {
    return (surface.PositionOf(point) - centre).squaredNorm();
  });
  return SlideTowards(surface, surface.NearestCorner(nearest), centre).face;
}

}  // namespace

UvTransfer::UvTransfer(const Correspondence& link, std::span<const Uv> triangle_uvs,
                       std::span<const uint32_t> triangle_materials)
    : link_(link),
      atlas_(std::make_unique<Atlas>(link.reached(kSource), triangle_uvs, triangle_materials)) {}

UvTransfer::~UvTransfer() = default;

StatusOr<TransferredUvs> UvTransfer::Onto(const IndexLists& polygons, size_t first_vertex) const {
  constexpr double kTellingShare = 0.1;  // of a corner's edge
  const RepairedMesh& source = link_.reached(kSource);
  TransferredUvs result{std::vector<Uv>(polygons.items.size()),
                        std::vector<uint32_t>(polygons.size())};
  std::atomic<size_t> stopped = 0;
  ForEachBlock(polygons.size(), 4096, [&](size_t begin, size_t end) {
    std::vector<FacePoint> points;
    for (size_t p = Stopped(link_.stop()) ? end : begin; p < end; ++p) {
      points.clear();
      for (const uint32_t vertex : polygons[p])
        points.push_back(source.ToSurface(link_.Point(kTarget, first_vertex + vertex)));
      const uint32_t anchor = FaceUnderCentre(source.surface, points);
      result.materials[p] = atlas_->MaterialOf(anchor);
      for (size_t c = 0; c < points.size(); ++c) {
        const FacePoint seen = atlas_->SeenFrom(anchor, points[c]);
        Eigen::Vector2f::Map(result.corner_uvs[polygons.starts[p] + c].data()) =
            atlas_->UvAt(seen).cast<float>();
        const auto gap_to = [&](const FacePoint& other) {
          return (source.surface.PositionOf(other) - source.surface.PositionOf(points[c])).norm();
        };
        if (gap_to(seen) > kTellingShare * gap_to(points[(c + 1) % points.size()])) ++stopped;
      }
    }
  });
  SM_RETURN_IF_ERROR(CheckStop(link_.stop()));
  result.stopped_corners = stopped;
  return result;
}

}  // namespace smoothmap
