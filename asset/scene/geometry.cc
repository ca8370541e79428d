#include "asset/scene/geometry.h"

#include <algorithm>

#include "core/base/limits.h"
#include "core/surface/mesh/triangulate.h"

namespace smoothmap {
namespace {

template <typename T>
void SelectRows(std::vector<T>& values, size_t width, std::span<const uint32_t> rows) {
  std::vector<T> selected(width * rows.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i] != kNone) std::copy_n(&values[width * rows[i]], width, &selected[width * i]);
  }
  values = std::move(selected);
}

void SelectSparseRows(SparseRows& rows, const IndexLists& new_numbers) {
  std::vector<std::pair<uint32_t, uint32_t>> entries;  // new vertex, old row
  for (uint32_t row = 0; row < rows.size(); ++row) {
    for (const uint32_t vertex : new_numbers[rows.vertices[row]]) entries.emplace_back(vertex, row);
  }
  std::ranges::sort(entries);
  std::vector<uint32_t> old_rows;
  rows.vertices.clear();
  for (const auto& [vertex, row] : entries) {
    rows.vertices.push_back(vertex);
    old_rows.push_back(row);
  }
  SelectRows(rows.values, rows.width, old_rows);
}

}  // namespace

const Attribute* Geometry::Find(const std::string& name) const {
  const auto entry = attributes.find(name);
  return entry == attributes.end() ? nullptr : &entry->second;
}

Status Geometry::EndPolygon() {
  const size_t corners = polygons.items.size() - polygons.starts.back();
  if (corners < 3 || corners > kMaxPolygonCorners) {
    return InvalidArgument("face {} has {} corners, must have 3 to {}", polygons.size(), corners,
                           kMaxPolygonCorners);
  }
  polygons.starts.push_back(polygons.items.size());
  return CheckCounts(vertex_count(), polygons.items.size() - 2 * polygons.size());
}

Status CheckCounts(int64_t vertices, int64_t faces) {
  if (vertices < 0 || vertices > int64_t{kMaxVertices}) {
    return InvalidArgument("the vertex count is {}, must be from 0 to the limit of {}", vertices,
                           kMaxVertices);
  }
  if (faces < 0 || faces > int64_t{kMaxTriangles}) {
    return InvalidArgument("the face count is {}, must be from 0 to the limit of {}", faces,
                           kMaxTriangles);
  }
  return OkStatus();
}

Geometry ToGeometry(const Mesh& mesh) {
  Geometry geometry;
  geometry.positions = mesh.positions;
  geometry.polygons = {Iota(mesh.triangle_count() + 1), mesh.triangles};
  for (uint32_t& start : geometry.polygons.starts) start *= 3;
  return geometry;
}

Mesh ToMesh(const Geometry& geometry, std::vector<uint32_t>* corners) {
  Mesh mesh{geometry.positions, TriangulatePolygons(geometry.positions, geometry.polygons)};
  if (corners != nullptr) *corners = mesh.triangles;
  for (uint32_t& entry : mesh.triangles) entry = geometry.polygons.items[entry];
  return mesh;
}

std::vector<uint32_t> TriangleMaterials(const Geometry& geometry) {
  std::vector<uint32_t> materials;
  for (size_t p = 0; p < geometry.polygons.size(); ++p)
    materials.insert(materials.end(), geometry.polygons[p].size() - 2, geometry.MaterialOf(p));
  return materials;
}

void TurnOver(Geometry& geometry) {
  const auto reverse = [&](std::vector<uint32_t>& by_corner) {
    const std::vector<uint32_t>& starts = geometry.polygons.starts;
    for (size_t p = 0; !by_corner.empty() && p + 1 < starts.size(); ++p)
      std::reverse(by_corner.begin() + starts[p] + 1, by_corner.begin() + starts[p + 1]);
  };
  reverse(geometry.polygons.items);
  reverse(geometry.fbx.corner_points);
  for (auto& [name, attribute] : geometry.attributes) reverse(attribute.corner_rows);
}

CornerKinds SortCorners(const Geometry& geometry, absl::FunctionRef<bool(size_t, size_t)> alike) {
  // A kind that is missed is only stored twice, and a pole of many faces stays cheap.
  constexpr size_t kMostCompared = 32;
  const size_t count = geometry.vertex_count();
  CornerKinds kinds{geometry.polygons.items, Iota(count), std::vector<uint32_t>(count, kNone)};
  std::vector<uint32_t> next(count, kNone);  // another kind of the same vertex
  for (uint32_t corner = 0; corner < kinds.of_corner.size(); ++corner) {
    const uint32_t vertex = kinds.of_corner[corner];
    if (kinds.corner[vertex] == kNone) {
      kinds.corner[vertex] = corner;
      continue;
    }
    uint32_t kind = vertex;
    for (size_t left = kMostCompared; kind != kNone && !alike(kinds.corner[kind], corner);)
      kind = --left > 0 ? next[kind] : kNone;
    if (kind == kNone) {
      kind = next.size();
      next.push_back(std::exchange(next[vertex], kind));
      kinds.vertex.push_back(vertex);
      kinds.corner.push_back(corner);
    }
    kinds.of_corner[corner] = kind;
  }
  return kinds;
}

void UseRowsOf(const CornerKinds& kinds, Attribute& attribute) {
  std::vector<uint32_t> rows = kinds.corner;
  for (uint32_t& row : rows) row = row == kNone ? kNone : attribute.corner_rows[row];
  SelectRows(attribute.values, attribute.width, rows);
  for (size_t corner = 0; corner < kinds.of_corner.size(); ++corner) {
    if (attribute.corner_rows[corner] != kNone)
      attribute.corner_rows[corner] = kinds.of_corner[corner];
  }
}

void SelectVertices(Geometry& geometry, std::span<const uint32_t> kept) {
  if (!geometry.targets.empty()) {
    const IndexLists new_numbers =
        IndexLists::Collect(geometry.vertex_count(), [&](const auto& add) {
          for (uint32_t i = 0; i < kept.size(); ++i) add(kept[i], i);
        });
    for (MorphTarget& target : geometry.targets) {
      for (auto& [name, rows] : target) SelectSparseRows(rows, new_numbers);
    }
  }
  SelectRows(geometry.positions, 3, kept);
  if (!geometry.skin.empty()) SelectRows(geometry.skin.influences, geometry.skin.width, kept);
  for (auto& [name, attribute] : geometry.attributes) {
    if (attribute.corner_rows.empty()) SelectRows(attribute.values, attribute.width, kept);
  }
}

void SelectPolygons(Geometry& geometry, std::span<const uint32_t> kept) {
  const std::vector<uint32_t> starts = std::exchange(geometry.polygons.starts, {0});
  std::vector<uint32_t> corners;
  for (const uint32_t p : kept) {
    for (uint32_t corner = starts[p]; corner < starts[p + 1]; ++corner) corners.push_back(corner);
    geometry.polygons.starts.push_back(corners.size());
  }
  SelectRows(geometry.polygons.items, 1, corners);
  if (!geometry.polygon_materials.empty()) SelectRows(geometry.polygon_materials, 1, kept);
  for (auto& [name, attribute] : geometry.attributes) {
    if (!attribute.corner_rows.empty()) SelectRows(attribute.corner_rows, 1, corners);
  }
  if (!geometry.fbx.corner_points.empty()) {
    SelectRows(geometry.fbx.corner_points, 1, corners);
    SelectRows(geometry.fbx.polygon_places, 1, kept);
  }
  for (Grouping& grouping : geometry.groupings)
    grouping.first_polygon = std::ranges::lower_bound(kept, grouping.first_polygon) - kept.begin();
}

}  // namespace smoothmap
