#include "core/surface/proxy/proxy.h"

#include <map>

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/surface/mesh/closest_point.h"
#include "core/surface/proxy/decimate.h"
#include "core/surface/repair/repaired_mesh.h"

namespace smoothmap {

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

}  // namespace smoothmap
