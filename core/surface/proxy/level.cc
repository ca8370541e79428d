#include "core/surface/proxy/level.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/surface/mesh/closest_point.h"

namespace smoothmap {

StatusOr<Level> Level::SplitTowards(const Shape& full, size_t other_vertices) {
  // Splitting adds a vertex for each edge: about four times as many, and more on a non-manifold
  // mesh.
  const size_t size = std::max(full.size(), full.surface().faces.size() / 2);
  size_t splits = 0;
  while (size << 2 * (splits + 1) <=
         std::min(other_vertices + other_vertices / 4, kMostSplitVertices))
    ++splits;
  if (splits == 0) return Level(full, full, nullptr);
  const std::string name = fmt::format("split{}", splits);
  SM_ASSIGN_OR_RETURN(const Proxy* proxy, full.Keep<Proxy>(ArtifactKind::kGeometry, name, [&] {
    return MakeSplitProxy(full.surface(), splits);
  }));
  return Level(full.Sibling(proxy->surface, name), full, proxy);
}

StatusOr<Level> Level::Of(const Shape& full, size_t proxy_vertices, double ratio) {
  if (!NeedsProxy(full.size(), proxy_vertices, ratio)) return Level(full, full, nullptr);
  // Bases are stored under this name, so it must change whenever MakeProxy's result does.
  const std::string name = fmt::format("clusters{}", proxy_vertices);
  SM_ASSIGN_OR_RETURN(const Proxy* proxy, full.Keep<Proxy>(ArtifactKind::kGeometry, name, [&] {
    return MakeProxy(full.surface(), proxy_vertices, full.stop());
  }));
  return Level(full.Sibling(proxy->surface, name), full, proxy);
}

StatusOr<Level> Level::For(const RepairedMesh& mesh, const Shape& full, size_t proxy_vertices,
                           double ratio) {
  constexpr size_t kLeastHalf = 6000;  // below that, fingers are lost
  if (!NeedsProxy(full.size(), proxy_vertices, ratio) ||
      !IsHullOfFewVertices(mesh, proxy_vertices, ratio))
    return Of(full, proxy_vertices, ratio);
  return Of(full, std::min(proxy_vertices, std::max(proxy_vertices / 2, kLeastHalf)), ratio);
}

FacePoint Level::PointOf(uint32_t full_vertex) const {
  return is_proxy() ? proxy_->on_proxy[full_vertex] : full_.surface().PointAt(full_vertex);
}

uint32_t Level::VertexOf(uint32_t full_vertex) const {
  return is_proxy() ? shape_.surface().NearestCorner(PointOf(full_vertex)) : full_vertex;
}

Vec3 Level::FullPosition(const FacePoint& point) const {
  const Surface& surface = shape_.surface();
  return is_proxy() ? surface.origin + surface.scale * surface.PositionOf(point)
                    : surface.PositionOf(point);
}

std::vector<float> Level::Interpolate(const std::vector<float>& values) const {
  if (!is_proxy() || values.empty()) return values;
  std::vector<float> result(full_.size());
  ForEachIndex(result.size(), [&](size_t i) {
    const auto& [f, weights] = proxy_->on_proxy[i];
    const Face& face = proxy_->surface.faces[f];
    const Eigen::Vector3f corners(values[face[0]], values[face[1]], values[face[2]]);
    result[i] = std::min(corners.dot(Eigen::Vector3f(weights.data())), corners.maxCoeff());
  });
  return result;
}

VertexMap Restrict(const VertexMap& map, const Level& from, const Level& to) {
  VertexMap restricted(map.empty() ? 0 : from.shape().size());
  for (uint32_t i = 0; i < restricted.size(); ++i)
    restricted[i] = to.VertexOf(map[from.FullVertexOf(i)]);
  return restricted;
}

VertexMap Spread(const VertexMap& map, const Level& from, const Level& to) {
  VertexMap spread(from.full().size());
  for (uint32_t i = 0; i < spread.size(); ++i) spread[i] = to.FullVertexOf(map[from.VertexOf(i)]);
  return spread;
}

StatusOr<PointMap> Lift(const PointMap& map, const Level& from, const Level& to,
                        const std::vector<bool>& wanted) {
  const Surface& coarse = from.shape().surface();
  const Surface& target = to.full().surface();
  // First the level's own vertices, so that the many others start close to their goal.
  std::vector<Vec3> images(coarse.size());
  std::vector<FacePoint> starts(coarse.size());
  for (size_t i = 0; i < coarse.size(); ++i) {
    images[i] = to.FullPosition(map.points[i]);
    starts[i] = SlideTowards(target, to.FullVertexOf(map.vertices[i]), images[i]);
  }
  PointMap lifted{VertexMap(from.full().size()), std::vector<FacePoint>(from.full().size())};
  ForEachBlock(lifted.size(), 2048, [&](size_t begin, size_t end) {
    if (Stopped(from.shape().stop())) return;
    for (size_t i = begin; i < end; ++i) {
      const FacePoint point = from.PointOf(i);
      lifted.points[i] = starts[coarse.NearestCorner(point)];
      if (wanted.empty() || wanted[i]) {
        const Vec3 goal = Blend<Vec3>(images, coarse.faces[point.face], point.weights);
        lifted.points[i] = SlideTowards(target, target.NearestCorner(lifted.points[i]), goal);
      }
      lifted.vertices[i] = target.NearestCorner(lifted.points[i]);
    }
  });
  SM_RETURN_IF_ERROR(CheckStop(from.shape().stop()));
  return lifted;
}

}  // namespace smoothmap
