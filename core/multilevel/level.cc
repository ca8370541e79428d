#include "core/multilevel/level.h"

#include <algorithm>
#include <map>

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/multilevel/decimate.h"
#include "core/repair/repaired_mesh.h"
#include "core/search/closest_point.h"

namespace smoothmap {
namespace {

StatusOr<Proxy> MakeProxy(const Surface& full, size_t vertex_count, const StopCheck& stop) {
  SM_ASSIGN_OR_RETURN(const Decimation coarse, Decimate(full, vertex_count, stop));
  // A cluster's centre lies under a curved surface, so it is put back on it.
  std::vector<uint32_t> central(coarse.centres.size(), kNone);
  for (uint32_t i = 0; i < full.size(); ++i) {
    const uint32_t c = coarse.cluster[i];
    const auto gap = [&](uint32_t vertex) {
      return (full.positions[vertex] - coarse.centres[c]).squaredNorm();
    };
    if (central[c] == kNone || gap(i) < gap(central[c])) central[c] = i;
  }
  Mesh mesh;
  for (size_t c = 0; c < central.size(); ++c) {
    const Vec3 position =
        full.PositionOf(ClosestPointAround(full, {&central[c], 1}, coarse.centres[c]));
    mesh.positions.insert(mesh.positions.end(), position.begin(), position.end());
  }
  for (const Face& face : coarse.faces)
    mesh.triangles.insert(mesh.triangles.end(), face.begin(), face.end());
  StatusOr<RepairedMesh> repaired = Repair(mesh, Components::kLargest, stop);
  SM_RETURN_IF_ERROR(CheckStop(stop));
  if (!repaired.ok() || repaired->surface.size() < kMaxBasisSize) {
    return InvalidArgument(
        "options.proxy_vertices is {}, but a mesh falls apart at that size; raise it, or set 0",
        vertex_count);
  }

  Proxy proxy{std::move(repaired->surface), {}, std::vector<FacePoint>(full.size())};
  const Surface& surface = proxy.surface;
  for (const uint32_t c : surface.given_vertex) proxy.full_vertex.push_back(central[c]);
  ForEachIndex(full.size(), [&](size_t i) {
    proxy.on_proxy[i] = SlideTowards(surface, repaired->surface_vertex[coarse.cluster[i]],
                                     (full.positions[i] - surface.origin) / surface.scale);
  });
  return proxy;
}

Proxy MakeSplitProxy(const Surface& full, size_t splits) {
  std::vector<Vec3> positions = full.positions;
  std::vector<Face> faces = full.faces;
  std::vector<uint32_t> near = Iota(full.size());
  for (size_t split = 0; split < splits; ++split) {
    std::map<std::pair<uint32_t, uint32_t>, uint32_t> midpoints;
    const auto middle = [&](uint32_t a, uint32_t b) {
      const auto [entry, is_new] = midpoints.emplace(std::minmax(a, b), positions.size());
      if (is_new) {
        positions.emplace_back((positions[a] + positions[b]) / 2);
        near.push_back(near[a]);
      }
      return entry->second;
    };
    for (const auto& [a, b, c] : std::exchange(faces, {})) {
      const auto [ab, bc, ca] = Face{middle(a, b), middle(b, c), middle(c, a)};
      faces.insert(faces.end(), {{a, ab, ca}, {b, bc, ab}, {c, ca, bc}, {ab, bc, ca}});
    }
    // The thinnest slivers can lose their area to rounding.
    std::erase_if(faces, [&](const Face& face) { return FaceArea(positions, face) < 1e-20; });
  }
  Proxy proxy{MakeSurface(positions, faces), {}, {}};
  for (const uint32_t vertex : proxy.surface.given_vertex)
    proxy.full_vertex.push_back(near[vertex]);
  proxy.on_proxy.resize(full.size());
  for (uint32_t i = 0; i < proxy.surface.size(); ++i) {
    const uint32_t vertex = proxy.surface.given_vertex[i];
    if (vertex < full.size()) proxy.on_proxy[vertex] = proxy.surface.PointAt(i);
  }
  return proxy;
}

}  // namespace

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

StatusOr<Level> Level::Of(const Shape& full, size_t proxy_vertices) {
  if (!NeedsProxy(full.size(), proxy_vertices)) return Level(full, full, nullptr);
  const std::string name = fmt::format("proxy{}", proxy_vertices);
  SM_ASSIGN_OR_RETURN(const Proxy* proxy, full.Keep<Proxy>(ArtifactKind::kGeometry, name, [&] {
    return MakeProxy(full.surface(), proxy_vertices, full.stop());
  }));
  return Level(full.Sibling(proxy->surface, name), full, proxy);
}

FacePoint Level::PointOf(uint32_t full_vertex) const {
  return is_proxy() ? proxy_->on_proxy[full_vertex] : full_.surface().PointAt(full_vertex);
}

uint32_t Level::VertexOf(uint32_t full_vertex) const {
  return shape_.surface().NearestCorner(PointOf(full_vertex));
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

StatusOr<PointMap> Lift(const PointMap& map, const Level& from, const Level& to) {
  const Surface& coarse = from.shape().surface();
  const Surface& target = to.full().surface();
  // First the level's own vertices, so that the many others start close to their goal.
  std::vector<Vec3> images(coarse.size());
  std::vector<uint32_t> starts(coarse.size());
  for (size_t i = 0; i < coarse.size(); ++i) {
    images[i] = to.FullPosition(map.points[i]);
    starts[i] =
        target.NearestCorner(SlideTowards(target, to.FullVertexOf(map.vertices[i]), images[i]));
  }
  PointMap lifted{VertexMap(from.full().size()), std::vector<FacePoint>(from.full().size())};
  ForEachBlock(lifted.size(), 2048, [&](size_t begin, size_t end) {
    if (Stopped(from.shape().stop())) return;
    for (size_t i = begin; i < end; ++i) {
      const FacePoint point = from.PointOf(i);
      Vec3 goal = Vec3::Zero();
      for (size_t c = 0; c < 3; ++c) goal += point.weights[c] * images[coarse.faces[point.face][c]];
      lifted.points[i] = SlideTowards(target, starts[coarse.NearestCorner(point)], goal);
      lifted.vertices[i] = target.NearestCorner(lifted.points[i]);
    }
  });
  SM_RETURN_IF_ERROR(CheckStop(from.shape().stop()));
  return lifted;
}

}  // namespace smoothmap
