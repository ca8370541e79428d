#include "core/surface/repair/renumber.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/surface/mesh/closest_point.h"
#include "core/surface/mesh/validate.h"

namespace smoothmap {
namespace {

constexpr std::string_view kOneBasedHint = "; it looks 1-based, but indices start at 0";

Status CheckLength(size_t length, const MeshPair& meshes, size_t from, std::string_view field) {
  return ValidateMapLength(
      length, {meshes[kSource]->report.vertices, meshes[kTarget]->report.vertices}, from, field);
}

// Checks that each index(i) of `count` is below `bound`; describe(i) names it.
template <typename Index, typename Describe>
Status CheckIndices(size_t count, const Index& index, size_t bound, std::string_view bound_name,
                    const Describe& describe) {
  size_t offender = count;
  uint32_t least = kNone;
  uint32_t greatest = 0;
  for (size_t i = count; i-- > 0;) {
    if (index(i) >= bound) offender = i;
    least = std::min(least, index(i));
    greatest = std::max(greatest, index(i));
  }
  if (offender == count) return OkStatus();
  return InvalidArgument("{} is {}, must be below the {} {}{}", describe(offender), index(offender),
                         bound_name, bound, least > 0 && greatest == bound ? kOneBasedHint : "");
}

Status CheckPoints(std::span<const FacePoint> points, const RepairedMesh& to, size_t to_side,
                   std::string_view field) {
  SM_RETURN_IF_ERROR(CheckIndices(
      points.size(), [&](size_t i) { return points[i].face; }, to.report.triangles,
      fmt::format("{}'s triangle count", kSideNames[to_side]),
      [&](size_t i) { return fmt::format("{}.faces[{}]", field, i); }));
  for (size_t i = 0; i < points.size(); ++i) {
    const Status status = ValidateWeights(points[i]);
    if (!status.ok()) return At(fmt::format("{}.weights of vertex {}", field, i), status);
  }
  return OkStatus();
}

// Where a precise map sends a point between vertices.
FacePoint ImageOfPoint(const FacePoint& point, const PointMap& map, const Surface& from,
                       const Surface& to) {
  Vec3 position = Vec3::Zero();
  Face near{};
  for (size_t c = 0; c < 3; ++c) {
    const FacePoint& image = map.points[from.faces[point.face][c]];
    position += point.weights[c] * to.PositionOf(image);
    near[c] = to.NearestCorner(image);
  }
  return ClosestPointAround(to, near, position);
}

// The point of `to` between three of its points, which may be many faces apart.
FacePoint PointAmong(const std::array<FacePoint, 3>& points, const FacePoint& shares,
                     const Surface& to) {
  Vec3 position = Vec3::Zero();
  for (size_t c = 0; c < 3; ++c) position += shares.weights[c] * to.PositionOf(points[c]);
  return SlideTowards(to, to.NearestCorner(points[shares.HeaviestCorner()]), position);
}

// Each vertex of the hull goes where the skin under it does.
PointMap ImportOntoHull(const PointMap& given, const HullLinks& from, const RepairedMesh& to) {
  PointMap map{VertexMap(from.anchors.size()), std::vector<FacePoint>(from.anchors.size())};
  ForEachIndex(map.size(), [&](size_t h) {
    const Face corners = CornersOf(from.triangles, from.anchors[h].face);
    std::array<FacePoint, 3> images;
    for (size_t c = 0; c < 3; ++c) {
      images[c] = given.points.empty() ? to.FootOf(given.vertices[corners[c]])
                                       : to.ToSurface(Normalised(given.points[corners[c]]));
    }
    map.points[h] = PointAmong(images, from.anchors[h], to.surface);
    map.vertices[h] = to.surface.NearestCorner(map.points[h]);
  });
  if (given.points.empty()) map.points = {};
  return map;
}

PointMap ExportThroughHulls(const PointMap& map, const RepairedMesh& from, const RepairedMesh& to) {
  const size_t count = from.surface_vertex.size();
  PointMap given{VertexMap(count), std::vector<FacePoint>(count)};
  ForEachIndex(count, [&](size_t i) {
    const FacePoint image = ImageOnSurface(map, from.surface, to.surface, from.FootOf(i));
    const FacePoint& point = given.points[i] = to.ToGiven(image);
    given.vertices[i] = to.hull.has_value()
                            ? CornersOf(to.hull->triangles, point.face)[point.HeaviestCorner()]
                            : to.surface.given_vertex[to.surface.NearestCorner(image)];
  });
  return given;
}

}  // namespace

FacePoint ImageOnSurface(const PointMap& map, const Surface& from, const Surface& to,
                         const FacePoint& point) {
  const auto& [a, b, c] = from.faces[point.face];
  if (point.weights[point.HeaviestCorner()] == 1) return map.points[from.NearestCorner(point)];
  std::array images = {map.points[a], map.points[b], map.points[c]};
  // Across glue, a point goes with the nearest corner.
  constexpr double kTear = 0.1;
  const FacePoint nearest = images[point.HeaviestCorner()];
  for (size_t k = 0; k < 3; ++k) {
    const Vec3 edge =
        from.positions[from.faces[point.face][k]] - from.positions[from.NearestCorner(point)];
    if ((to.PositionOf(images[k]) - to.PositionOf(nearest)).norm() > kTear + 5 * edge.norm())
      images[k] = nearest;
  }
  return PointAmong(images, point, to);
}

Status CheckMap(const PointMap& given, const MeshPair& meshes, size_t from,
                std::string_view field) {
  const RepairedMesh& to = *meshes[1 - from];
  const bool precise = !given.points.empty();
  if (precise) {
    SM_RETURN_IF_ERROR(CheckLength(given.points.size(), meshes, from, field));
    SM_RETURN_IF_ERROR(CheckPoints(given.points, to, 1 - from, field));
  }
  if (!precise || !given.vertices.empty()) {
    SM_RETURN_IF_ERROR(CheckLength(given.vertices.size(), meshes, from, field));
    SM_RETURN_IF_ERROR(CheckIndices(
        given.vertices.size(), [&](size_t i) { return given.vertices[i]; }, to.report.vertices,
        fmt::format("{}'s vertex count", kSideNames[1 - from]),
        [&](size_t i) { return fmt::format("{}.vertices[{}]", field, i); }));
  }
  return OkStatus();
}

StatusOr<PointMap> ImportMap(const PointMap& given, const MeshPair& meshes, size_t from,
                             std::string_view field) {
  SM_RETURN_IF_ERROR(CheckMap(given, meshes, from, field));
  const RepairedMesh& to = *meshes[1 - from];
  const bool precise = !given.points.empty();
  if (meshes[from]->hull.has_value()) return ImportOntoHull(given, *meshes[from]->hull, to);
  PointMap map;
  for (const uint32_t vertex : meshes[from]->surface.given_vertex) {
    if (precise) map.points.push_back(to.ToSurface(Normalised(given.points[vertex])));
    map.vertices.push_back(precise ? to.surface.NearestCorner(map.points.back())
                                   : to.surface_vertex[given.vertices[vertex]]);
  }
  return map;
}

StatusOr<std::vector<VertexPair>> ImportPairs(std::span<const VertexPair> given,
                                              const MeshPair& meshes, std::string_view field) {
  std::vector<VertexPair> pairs(given.size());
  for (const size_t side : {kSource, kTarget}) {
    SM_RETURN_IF_ERROR(CheckIndices(
        given.size(), [&](size_t i) { return given[i][side]; }, meshes[side]->report.vertices,
        fmt::format("{}'s vertex count", kSideNames[side]),
        [&](size_t i) { return fmt::format("{}.{}[{}]", field, kSideNames[side], i); }));
    for (size_t i = 0; i < given.size(); ++i) {
      pairs[i][side] = meshes[side]->surface_vertex[given[i][side]];
    }
  }
  return pairs;
}

PointMap ExportMap(const PointMap& map, const RepairedMesh& from, const RepairedMesh& to) {
  if (from.hull.has_value() || to.hull.has_value()) return ExportThroughHulls(map, from, to);
  PointMap given;
  given.vertices.reserve(from.surface_vertex.size());
  for (const uint32_t vertex : from.surface_vertex) {
    given.vertices.push_back(to.surface.given_vertex[map.vertices[vertex]]);
  }
  if (map.points.empty()) return given;
  given.points.reserve(from.surface_vertex.size());
  for (const uint32_t vertex : from.surface_vertex) {
    given.points.push_back(to.ToGiven(map.points[vertex]));
  }
  for (size_t i = 0; i < from.followers.size(); ++i) {
    given.points[from.followers[i]] =
        to.ToGiven(ImageOfPoint(from.followed[i], map, from.surface, to.surface));
  }
  return given;
}

std::vector<float> ExportValues(std::span<const float> values, const RepairedMesh& mesh) {
  std::vector<float> given;
  if (values.empty()) return given;
  given.reserve(mesh.surface_vertex.size());
  for (const uint32_t vertex : mesh.surface_vertex) given.push_back(values[vertex]);
  return given;
}

}  // namespace smoothmap
