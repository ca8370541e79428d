#include <algorithm>

#include "asset/formats/gltf/conform.h"

namespace smoothmap::gltf {
namespace {

void SplitVertices(Geometry& geometry) {
  std::vector<Attribute*> by_corner;
  for (auto& [name, attribute] : geometry.attributes) {
    if (!attribute.corner_rows.empty()) by_corner.push_back(&attribute);
  }
  if (by_corner.empty()) return;
  const CornerKinds kinds = SortCorners(geometry, [&](size_t a, size_t b) {
    return std::ranges::all_of(by_corner, [&](const Attribute* attribute) {
      const uint32_t first = attribute->corner_rows[a];
      const uint32_t second = attribute->corner_rows[b];
      return first == second || (first != kNone && second != kNone &&
                                 std::ranges::equal((*attribute)[first], (*attribute)[second]));
    });
  });
  SelectVertices(geometry, kinds.vertex);
  geometry.polygons.items = kinds.of_corner;
  for (Attribute* const attribute : by_corner) {
    UseRowsOf(kinds, *attribute);
    attribute->corner_rows.clear();
  }
}

// Keeps the triangles that use a copy, or else those that use none. Returns, for each old triangle
// and for the end, how many were kept before it.
std::vector<uint32_t> KeepTriangles(Geometry& geometry, size_t own_vertices, bool at_seams) {
  Geometry old;
  std::swap(old.polygons, geometry.polygons);
  std::swap(old.polygon_materials, geometry.polygon_materials);
  std::vector<uint32_t> before = {0};
  std::vector<uint32_t>& corners = geometry.polygons.items;
  for (size_t p = 0; p < old.polygons.size(); ++p) {
    if ((std::ranges::max(old.polygons[p]) >= own_vertices) == at_seams) {
      corners.insert(corners.end(), old.polygons[p].begin(), old.polygons[p].end());
      geometry.polygons.starts.push_back(corners.size());
      geometry.polygon_materials.push_back(old.MaterialOf(p));
    }
    before.push_back(geometry.polygons.size());
  }
  std::vector<uint32_t> kept = at_seams ? corners : Iota(own_vertices);
  std::ranges::sort(kept);
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  for (uint32_t& vertex : corners) vertex = std::ranges::lower_bound(kept, vertex) - kept.begin();
  SelectVertices(geometry, kept);
  return before;
}

// Moves the triangles along a geometry's seams to further primitives of its mesh.
void SetSeamsApart(SceneMesh& mesh, uint32_t geometry, size_t own_vertices, uint32_t rank) {
  const auto added = static_cast<uint32_t>(mesh.geometries.size());
  mesh.geometries.emplace_back(Geometry(mesh.geometries[geometry])).seam_rank = rank;
  const std::vector<uint32_t> before =
      KeepTriangles(mesh.geometries[geometry], own_vertices, false);
  KeepTriangles(mesh.geometries[added], own_vertices, true);
  for (size_t p = 0, count = mesh.primitives.size(); p < count; ++p) {
    Primitive& own = mesh.primitives[p];
    if (own.geometry != geometry) continue;
    Primitive seams{added, own.first_polygon - before[own.first_polygon],
                    own.end_polygon - before[own.end_polygon], own.rest, std::nullopt};
    own.first_polygon = before[own.first_polygon];
    own.end_polygon = before[own.end_polygon];
    mesh.primitives.push_back(std::move(seams));
  }
}

}  // namespace

void SplitSeams(Scene& scene) {
  const Geometry* last = nullptr;
  for (const uint32_t node : Pose(scene).shown) {
    for (size_t g = 0; scene.nodes[node].mesh != kNone &&
                       g < scene.meshes[scene.nodes[node].mesh].geometries.size();
         ++g) {
      const Geometry& geometry = scene.meshes[scene.nodes[node].mesh].geometries[g];
      if (last == nullptr || geometry.seam_rank >= last->seam_rank) last = &geometry;
    }
  }
  const uint32_t rank = last == nullptr ? 1 : last->seam_rank + 1;
  for (SceneMesh& mesh : scene.meshes) {
    std::vector<size_t> own_vertices;
    bool needs_a_place = false;
    for (Geometry& geometry : mesh.geometries) {
      own_vertices.push_back(geometry.vertex_count());
      SplitVertices(geometry);
      needs_a_place =
          needs_a_place || (geometry.vertex_count() > own_vertices.back() && &geometry != last);
    }
    // A scene from glTF has seams only from a transfer, which gave each node its own mesh.
    for (uint32_t g = 0; scene.from_gltf && needs_a_place && g < own_vertices.size(); ++g) {
      if (mesh.geometries[g].vertex_count() > own_vertices[g])
        SetSeamsApart(mesh, g, own_vertices[g], rank);
    }
  }
}

}  // namespace smoothmap::gltf
