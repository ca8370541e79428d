#include "core/transfer/correspondence.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/mesh/geodesics.h"
#include "core/refine/polish.h"
#include "core/search/closest_point.h"
#include "core/transfer/like_parts.h"

namespace smoothmap {
namespace {

// Lays `from` onto `to` as `map` says, and drops each vertex of `to` onto it.
PointMap InvertPrecisely(const PointMap& map, const Surface& from, const Surface& to) {
  Surface laid = from;
  laid.positions = ImagePositions(map, to);
  PointMap inverse{DistancesFrom(to, map.vertices).nearest, std::vector<FacePoint>(to.size())};
  ForEachIndex(to.size(), [&](size_t j) {
    inverse.points[j] = SlideTowards(laid, inverse.vertices[j], to.positions[j]);
    inverse.vertices[j] = from.NearestCorner(inverse.points[j]);
  });
  return inverse;
}

bool IsOneToOne(VertexMap map) {
  std::sort(map.begin(), map.end());
  return std::adjacent_find(map.begin(), map.end()) == map.end();
}

// Where the caller's map sends `vertex`, if that is on a loose part. `whole` has all parts of `to`.
std::optional<FacePoint> GivenLoosePoint(const PointMap& map, uint32_t vertex,
                                         const RepairedMesh& to, const RepairedMesh& whole) {
  if (map.empty()) return std::nullopt;
  const FacePoint point =
      map.points.empty()
          ? whole.ToGiven(whole.surface.PointAt(whole.surface_vertex[map.vertices[vertex]]))
          : map.points[vertex];
  const bool loose =
      to.surface_face[point.face] == kNone && whole.surface_face[point.face] != kNone;
  return loose ? std::optional(point) : std::nullopt;
}

}  // namespace

StatusOr<Correspondence> Correspondence::Of(const Both<const Mesh*>& meshes,
                                            const Both<PointMap>& maps) {
  if (maps[kSource].empty() && maps[kTarget].empty()) return InvalidArgument("there is no map");
  Correspondence link;
  link.meshes_ = meshes;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
    StatusOr<RepairedMesh> repaired = Repair(*meshes[side]);
    if (!repaired.ok()) return At(kSideNames[side], repaired.status());
    link.repaired_[side] = *std::move(repaired);
    return OkStatus();
  }));
  const MeshPair pair = {&link.repaired_[kSource], &link.repaired_[kTarget]};
  const Both<const Surface*> surfaces = {&pair[kSource]->surface, &pair[kTarget]->surface};

  Both<PointMap> inner;
  bool rounded = false;  // a map that sends two vertices to one would collapse faces
  for (const size_t side : {kSource, kTarget}) {
    if (maps[side].empty()) continue;
    SM_ASSIGN_OR_RETURN(inner[side], ImportMap(maps[side], pair, side, kDirectionNames[side]));
    if (!inner[side].points.empty()) continue;
    rounded = rounded || !IsOneToOne(inner[side].vertices);
    for (const uint32_t vertex : inner[side].vertices) {
      inner[side].points.push_back(surfaces[1 - side]->PointAt(vertex));
    }
  }
  for (const size_t side : {kSource, kTarget}) {
    if (inner[side].empty())
      inner[side] = InvertPrecisely(inner[1 - side], *surfaces[1 - side], *surfaces[side]);
  }
  if (rounded) {
    const Both<Laplacian> laplacians = {MakeLaplacian(*surfaces[kSource]),
                                        MakeLaplacian(*surfaces[kTarget])};
    SM_RETURN_IF_ERROR(
        Polish(surfaces, {&laplacians[kSource], &laplacians[kTarget]}, inner, kAfterRounding, {}));
  }
  for (const size_t side : {kSource, kTarget}) {
    link.maps_[side] = ExportMap(inner[side], *pair[side], *pair[1 - side]);
  }
  std::vector<Vec3> images(meshes[kSource]->vertex_count());
  ForEachIndex(images.size(), [&](size_t i) { images[i] = link.Image(kSource, i); });
  SM_ASSIGN_OR_RETURN(link.motion_,
                      SurfaceMotion::Of(*meshes[kSource], *pair[kSource], std::move(images)));
  if (pair[kSource]->report.components > 1 && pair[kTarget]->report.components > 1)
    SM_RETURN_IF_ERROR(link.LinkLooseParts(maps));
  return link;
}

Status Correspondence::LinkLooseParts(const Both<PointMap>& given) {
  Both<RepairedMesh> whole;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(whole[side], Repair(mesh(side), Components::kAll));
    return OkStatus();
  }));
  FollowLikeParts({&repaired_[kSource], &repaired_[kTarget]}, {&whole[kSource], &whole[kTarget]},
                  motion_, maps_[kTarget].points);
  // A map that already leads from part to part knows better.
  for (const size_t side : {kSource, kTarget}) {
    for (const uint32_t vertex : repaired_[side].followers) {
      const std::optional<FacePoint> point =
          GivenLoosePoint(given[side], vertex, repaired_[1 - side], whole[1 - side]);
      if (!point.has_value()) continue;
      maps_[side].points[vertex] = *point;
      if (side == kSource) motion_.places[vertex] = Image(kSource, vertex);
    }
  }
  parted_ = std::move(whole[kSource]);
  return OkStatus();
}

FacePoint Correspondence::PointBetween(const Face& corners, const Vec3& weights) const {
  const RepairedMesh& source = reached();
  std::array<FacePoint, 3> points;
  Vec3 goal = Vec3::Zero();
  for (size_t c = 0; c < 3; ++c) {
    points[c] = source.ToSurface(Point(kTarget, corners[c]));
    goal += weights[c] * source.surface.PositionOf(points[c]);
  }
  const FacePoint& start =
      points[std::max_element(weights.begin(), weights.end()) - weights.begin()];
  return source.ToGiven(SlideTowards(source.surface, source.surface.NearestCorner(start), goal));
}

Vec3 Correspondence::Image(size_t side, size_t vertex) const {
  const auto& [face, weights] = Point(side, vertex);
  const auto corner = [&, first = 3 * size_t{face}](size_t c) {
    return Position(1 - side, mesh(1 - side).triangles[first + c]);
  };
  // From one corner, so that float32 weights lose nothing far from the origin.
  return corner(0) + weights[1] * (corner(1) - corner(0)) + weights[2] * (corner(2) - corner(0));
}

std::vector<float> Correspondence::Pull(std::span<const float> values, size_t width) const {
  std::vector<float> pulled(width * mesh(kTarget).vertex_count(), 0);
  ForEachIndex(mesh(kTarget).vertex_count(), [&](size_t j) {
    ForSourceCorners(j, [&](size_t i, float weight) {
      for (size_t c = 0; c < width; ++c) pulled[width * j + c] += weight * values[width * i + c];
    });
  });
  return pulled;
}

}  // namespace smoothmap
