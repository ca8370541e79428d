#include "transfer/link/correspondence.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/solve/refine/polish.h"
#include "core/surface/mesh/closest_point.h"
#include "core/surface/mesh/geodesics.h"
#include "transfer/link/like_parts.h"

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

// A map as it was given, with a point for each vertex.
PointMap WithPoints(PointMap map, const Mesh& to_mesh, const RepairedMesh& to) {
  for (FacePoint& point : map.points) point = Normalised(point);
  if (!map.points.empty()) return map;
  std::vector<FacePoint> at_vertex(to_mesh.vertex_count(), {.face = kNone});
  for (size_t corner = to_mesh.triangles.size(); corner-- > 0;) {
    FacePoint& point =
        at_vertex[to_mesh.triangles[corner]] = {static_cast<uint32_t>(corner / 3), {}};
    point.weights[corner % 3] = 1;
  }
  for (const uint32_t vertex : map.vertices) {
    map.points.push_back(to.is_cloud()                     ? FacePoint{.face = vertex}
                         : at_vertex[vertex].face != kNone ? at_vertex[vertex]
                                                           : to.ToGiven(to.FootOf(vertex)));
  }
  return map;
}

// Where the caller's map sends `vertex`, if that is on a loose part. `whole` has all parts of `to`.
std::optional<FacePoint> GivenLoosePoint(const PointMap& map, uint32_t vertex, const Mesh& to_mesh,
                                         const RepairedMesh& to, const RepairedMesh& whole) {
  if (map.empty()) return std::nullopt;
  const FacePoint point =
      map.points.empty()
          ? whole.ToGiven(whole.surface.PointAt(whole.surface_vertex[map.vertices[vertex]]))
          : map.points[vertex];
  if (whole.surface_face[point.face] == kNone) return std::nullopt;
  // A match through a hull also lands on what shows of a loose part, but never below.
  const uint32_t corner = to_mesh.triangles[3 * size_t{point.face} + point.HeaviestCorner()];
  const bool loose = to.hull.has_value() ? std::ranges::binary_search(to.LooseVertices(), corner) &&
                                               to.DepthOf(corner, to_mesh) > to.hull->voxel
                                         : to.surface_face[point.face] == kNone;
  return loose ? std::optional(point) : std::nullopt;
}

}  // namespace

StatusOr<Correspondence> Correspondence::Of(const Both<const Mesh*>& meshes,
                                            const Both<PointMap>& maps) {
  return Of({std::make_shared<LocalMeshCache>(*meshes[kSource]),
             std::make_shared<LocalMeshCache>(*meshes[kTarget])},
            {HullUse::kAuto, HullUse::kAuto}, maps);
}

StatusOr<Correspondence> Correspondence::Of(Both<std::shared_ptr<MeshCache>> caches,
                                            const Both<HullUse>& hulls, const Both<PointMap>& maps,
                                            FitOutcome fit) {
  if (maps[kSource].empty() && maps[kTarget].empty()) return InvalidArgument("there is no map");
  Correspondence link;
  link.caches_ = std::move(caches);
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(link.meshes_[side], link.caches_[side]->Given());
    const StatusOr<const RepairedMesh*> prepared = link.caches_[side]->Prepared(hulls[side]);
    link.repaired_[side] = prepared.value_or(nullptr);
    return At(kSideNames[side], prepared.status());
  }));
  const auto fits = [&](size_t size, size_t side) {
    return size == 0 || size == link.mesh(side).vertex_count();
  };
  if (!fits(fit.positions.size(), kSource) || !fits(fit.matched[kSource].size(), kSource) ||
      !fits(fit.matched[kTarget].size(), kTarget))
    return InvalidArgument("the fit does not have an entry for each vertex");

  SM_RETURN_IF_ERROR(link.SetMaps(maps));
  SM_RETURN_IF_ERROR(link.SetMotion(std::move(fit.positions)));
  link.matched_ = std::move(fit.matched);
  SM_ASSIGN_OR_RETURN(link.gaps_,
                      Gaps::Of(link.repaired(kTarget), link.matched_[kTarget], link.stop()));

  const auto in_parts = [&](size_t side) { return link.repaired(side).report.components > 1; };
  const bool both_in_parts = in_parts(kSource) && in_parts(kTarget);
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    const RepairedMesh& own = link.repaired(side);
    if (!both_in_parts && (!own.hull.has_value() || own.is_cloud())) return OkStatus();
    SM_ASSIGN_OR_RETURN(link.whole_[side], link.caches_[side]->Repaired(Components::kAll));
    return OkStatus();
  }));
  SM_RETURN_IF_ERROR(CheckStop(link.stop()));
  if (both_in_parts) link.LinkLooseParts(maps);
  return link;
}

StatusOr<Correspondence> Correspondence::InPlace(const Both<const Mesh*>& meshes,
                                                 const StopCheck& stop) {
  Correspondence link;
  Both<std::optional<Overlay>> overlays;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    link.meshes_[side] = Borrowed(*meshes[side]);
    MeshCache& cache =
        *(link.caches_[side] = std::make_shared<LocalMeshCache>(*meshes[side], stop));
    const StatusOr<const RepairedMesh*> repaired = meshes[side]->triangles.empty()
                                                       ? cache.Prepared(HullUse::kAlways)
                                                       : cache.Repaired(Components::kAll);
    SM_RETURN_IF_ERROR(At(kSideNames[side], repaired.status()));
    link.repaired_[side] = *repaired;
    overlays[side].emplace((*repaired)->surface);
    return CheckStop(stop);
  }));
  for (std::optional<Overlay>& overlay : overlays) {
    if (overlay.has_value()) link.overlays_.push_back(*std::move(overlay));
  }
  link.overlays_[kTarget].FaceLike(link.overlay(kSource));
  for (const size_t side : {kSource, kTarget}) {
    std::vector<FacePoint>& points = link.maps_[side].points;
    points.resize(meshes[side]->vertex_count());
    link.landings_[side].resize(link.has_hull() ? points.size() : 0);
    SM_RETURN_IF_ERROR(ForEachIndex(points.size(), stop, [&](size_t i) {
      const Vec3 place = link.Position(side, i);
      const Overlay& other = link.overlay(1 - side);
      const FacePoint point =
          side == kSource ? other.Nearest(place) : other.Under(place, link.NormalInPlace(i));
      points[i] = link.repaired(1 - side).ToGiven(point);
      if (link.has_hull()) link.landings_[side][i] = point;
    }));
  }
  for (size_t i = 0; i < meshes[kSource]->vertex_count(); ++i)
    link.motion_.places.push_back(link.Position(kSource, i));
  link.motion_.similarities.resize(link.motion_.places.size(), Eigen::Matrix3d::Identity());
  return link;
}

Status Correspondence::SetMaps(const Both<PointMap>& given) {
  const MeshPair& pair = repaired_;
  const Both<const Surface*> surfaces = {&pair[kSource]->surface, &pair[kTarget]->surface};
  // The way through a hull and back would only blur a map that needs no mending.
  const bool is_whole =
      has_hull() && !given[kSource].points.empty() && !given[kTarget].points.empty();
  Both<PointMap> inner;
  bool rounded = false;  // a map that sends two vertices to one would collapse faces
  for (const size_t side : {kSource, kTarget}) {
    if (given[side].empty()) continue;
    if (is_whole) {
      SM_RETURN_IF_ERROR(CheckMap(given[side], pair, side, kDirectionNames[side]));
      continue;
    }
    SM_RETURN_IF_ERROR(CheckStop(stop()));
    SM_ASSIGN_OR_RETURN(inner[side], ImportMap(given[side], pair, side, kDirectionNames[side]));
    if (!inner[side].points.empty()) continue;
    rounded = rounded || !IsOneToOne((has_hull() ? given : inner)[side].vertices);
    for (const uint32_t vertex : inner[side].vertices) {
      inner[side].points.push_back(surfaces[1 - side]->PointAt(vertex));
    }
  }
  for (const size_t side : {kSource, kTarget}) {
    if (given[side].empty())
      inner[side] = InvertPrecisely(inner[1 - side], *surfaces[1 - side], *surfaces[side]);
  }
  if (rounded)
    SM_RETURN_IF_ERROR(Polish({ShapeOf(kSource), ShapeOf(kTarget)}, kAfterRounding, inner));

  for (const size_t side : {kSource, kTarget}) {
    const RepairedMesh& from = *pair[side];
    const RepairedMesh& to = *pair[1 - side];
    const bool as_given = has_hull() && !rounded && !given[side].empty();
    maps_[side] =
        as_given ? WithPoints(given[side], mesh(1 - side), to) : ExportMap(inner[side], from, to);
    landings_[side].resize(has_hull() ? mesh(side).vertex_count() : 0);
    SM_RETURN_IF_ERROR(ForEachIndex(landings_[side].size(), stop(), [&](size_t i) {
      landings_[side][i] =
          as_given ? to.ToSurface(Point(side, i))
                   : ImageOnSurface(inner[side], from.surface, to.surface, from.FootOf(i));
    }));
  }
  return OkStatus();
}

Status Correspondence::SetMotion(std::vector<Vec3> fitted) {
  if (!fitted.empty()) {
    SM_ASSIGN_OR_RETURN(motion_, SurfaceMotion::To(mesh(kSource), repaired(kSource),
                                                   ShapeOf(kSource), std::move(fitted)));
    return OkStatus();
  }
  const Surface& target = repaired(kTarget).surface;
  std::vector<Vec3> images(mesh(kSource).vertex_count());
  ForEachIndex(images.size(), [&](size_t i) {
    // From a hull, it is the vertex's foot that lands.
    images[i] = repaired(kSource).hull.has_value()
                    ? target.ToGiven(target.PositionOf(landings_[kSource][i]))
                    : Image(kSource, i);
  });
  SM_ASSIGN_OR_RETURN(motion_, SurfaceMotion::Of(mesh(kSource), repaired(kSource), ShapeOf(kSource),
                                                 std::move(images)));
  return OkStatus();
}

void Correspondence::LinkLooseParts(const Both<PointMap>& given) {
  FollowLikeParts(repaired_, {&reached(kSource), &reached(kTarget)}, motion_,
                  maps_[kTarget].points);
  // A map that already leads from part to part knows better.
  for (const size_t side : {kSource, kTarget}) {
    for (const uint32_t vertex : repaired(side).LooseVertices()) {
      const std::optional<FacePoint> point = GivenLoosePoint(given[side], vertex, mesh(1 - side),
                                                             repaired(1 - side), reached(1 - side));
      if (!point.has_value()) continue;
      maps_[side].points[vertex] = *point;
      if (side == kSource) motion_.places[vertex] = Image(kSource, vertex);
    }
  }
}

bool Correspondence::IsFarOff(size_t side, size_t vertex) const {
  constexpr double kFar = 0.15;
  return !repaired(side).followers.empty() && repaired(side).DepthOf(vertex, mesh(side)) > kFar;
}

FacePoint Correspondence::PointBetween(const Face& corners, const Vec3& weights) const {
  if (is_in_place()) {
    Vec3 place = Vec3::Zero();
    Vec3 normal = Vec3::Zero();
    for (size_t c = 0; c < 3; ++c) {
      place += weights[c] * Position(kTarget, corners[c]);
      normal += weights[c] * NormalInPlace(corners[c]);
    }
    return repaired(kSource).ToGiven(overlay(kSource).Along(place, normal.normalized()));
  }
  // Over a hull, a triangle also sees the parts that lie between its corners.
  const bool over_hull =
      repaired(kSource).hull.has_value() &&
      (whole_[kTarget] == nullptr ||
       !std::ranges::binary_search(repaired(kTarget).LooseVertices(), corners[0]));
  const RepairedMesh& source = over_hull ? repaired(kSource) : reached(kSource);
  std::array<FacePoint, 3> points;
  Vec3 goal = Vec3::Zero();
  for (size_t c = 0; c < 3; ++c) {
    points[c] =
        over_hull ? landings_[kTarget][corners[c]] : source.ToSurface(Point(kTarget, corners[c]));
    goal += weights[c] * source.surface.PositionOf(points[c]);
  }
  const FacePoint& start =
      points[std::max_element(weights.begin(), weights.end()) - weights.begin()];
  return source.ToGiven(SlideTowards(source.surface, source.surface.NearestCorner(start), goal));
}

Vec3 Correspondence::Image(size_t side, size_t vertex) const {
  if (const RepairedMesh& to = repaired(1 - side); to.is_cloud())
    return to.surface.ToGiven(to.surface.PositionOf(landings_[side][vertex]));
  const auto& [face, weights] = Point(side, vertex);
  const auto corner = [&, first = 3 * size_t{face}](size_t c) {
    return Position(1 - side, mesh(1 - side).triangles[first + c]);
  };
  // From one corner, so that float32 weights lose nothing far from the origin.
  return corner(0) + weights[1] * (corner(1) - corner(0)) + weights[2] * (corner(2) - corner(0));
}

Vec3 Correspondence::ImageOfSurface(size_t side, size_t surface_vertex) const {
  const RepairedMesh& from = repaired(side);
  if (!from.hull.has_value()) return Image(side, from.surface.given_vertex[surface_vertex]);
  const auto& [face, weights] = from.hull->anchors[surface_vertex];
  const auto [a, b, c] = Corners(side, face);
  return Image(side, a) + weights[1] * (Image(side, b) - Image(side, a)) +
         weights[2] * (Image(side, c) - Image(side, a));
}

std::vector<float> Correspondence::Pull(std::span<const float> values, size_t width) const {
  std::vector<float> pulled(width * mesh(kTarget).vertex_count(), 0);
  ForEachIndex(mesh(kTarget).vertex_count(), [&](size_t j) {
    ForSourceCorners(j, [&](size_t i, float weight) {
      for (size_t c = 0; c < width; ++c) pulled[width * j + c] += weight * values[width * i + c];
    });
  });
  if (gaps_.has_value()) gaps_->Fill(pulled, width);
  return pulled;
}

}  // namespace smoothmap
