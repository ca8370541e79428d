#include "asset/formats/fbx/write/joined_mesh.h"

#include <algorithm>

namespace smoothmap::fbx {
namespace {

bool IsHeld(const std::string& attribute) {
  return attribute == kNormals || attribute.starts_with("TEXCOORD_") ||
         attribute.starts_with("COLOR_");
}

// Undoes the reader's numbering. A point in no polygon stays where it was.
void RestoreLayout(Geometry& geometry) {
  FbxLayout& layout = geometry.fbx;
  if (layout.corner_points.empty()) return;
  std::vector<uint32_t> order = Iota(geometry.polygons.size());
  std::ranges::sort(order, {}, [&](uint32_t p) { return layout.polygon_places[p]; });
  SelectPolygons(geometry, order);
  std::vector<uint32_t> vertices(layout.points.size() / 3, kNone);
  for (size_t corner = 0; corner < layout.corner_points.size(); ++corner)
    vertices[layout.corner_points[corner]] = geometry.polygons.items[corner];
  std::vector<uint32_t> taken = vertices;
  std::ranges::replace(taken, kNone, geometry.polygons.items[0]);
  SelectVertices(geometry, taken);
  for (size_t point = 0; point < vertices.size(); ++point) {
    if (vertices[point] == kNone)
      std::copy_n(&layout.points[3 * point], 3, &geometry.positions[3 * point]);
  }
  geometry.polygons.items = layout.corner_points;
}

// A row that is too narrow is filled with ones, as for a colour's alpha.
void AppendRows(const Attribute& more, size_t first_corner, Attribute& all) {
  const auto first_row = static_cast<uint32_t>(all.rows());
  for (size_t row = 0; row < more.rows(); ++row) {
    for (size_t c = 0; c < all.width; ++c) all.values.push_back(c < more.width ? more[row][c] : 1);
  }
  all.corner_rows.resize(first_corner, kNone);
  for (const uint32_t row : more.corner_rows)
    all.corner_rows.push_back(row == kNone ? kNone : first_row + row);
}

void Append(const Geometry& more, Geometry& all) {
  const auto first = static_cast<uint32_t>(all.vertex_count());
  const auto first_corner = static_cast<uint32_t>(all.polygons.items.size());
  all.positions.insert(all.positions.end(), more.positions.begin(), more.positions.end());
  for (const uint32_t vertex : more.polygons.items) all.polygons.items.push_back(first + vertex);
  for (size_t p = 0; p < more.polygons.size(); ++p) {
    all.polygons.starts.push_back(first_corner + more.polygons.starts[p + 1]);
    all.polygon_materials.push_back(more.MaterialOf(p));
  }
  for (const auto& [name, attribute] : more.attributes) {
    const size_t width = name == kNormals ? 3 : name.starts_with("COLOR_") ? 4 : 2;
    AppendRows(attribute, first_corner,
               all.attributes.try_emplace(name, Attribute{width, {}, {}}).first->second);
  }
  all.skin.influences.resize(all.skin.width * all.vertex_count());
  for (size_t i = 0; !more.skin.empty() && i < more.vertex_count(); ++i)
    std::ranges::copy(more.skin[i], &all.skin.influences[all.skin.width * (first + i)]);
  for (size_t t = 0; t < more.targets.size(); ++t) {
    if (!more.targets[t].contains(kPositions)) continue;
    const SparseRows& rows = more.targets[t].at(kPositions);
    for (size_t row = 0; row < rows.size(); ++row)
      all.targets[t][kPositions].AddOffset(first + rows.vertices[row], rows.Offset(row));
  }
  all.fbx.set_names.insert(more.fbx.set_names.begin(), more.fbx.set_names.end());
}

}  // namespace

Geometry JoinedMesh(const SceneMesh& mesh, std::span<const TextureUse> uses, Notes& notes) {
  Geometry all;
  all.targets.resize(mesh.morph_names.size());
  for (const Geometry& geometry : mesh.geometries)
    all.skin.width = std::max(all.skin.width, geometry.skin.width);
  if (std::ranges::any_of(mesh.primitives,
                          [](const Primitive& primitive) { return primitive.strokes.has_value(); }))
    notes.Add("FBX holds lines and points only as bare vertices; write GLB to keep them");
  for (Geometry geometry : mesh.geometries) {
    std::erase_if(geometry.attributes, [&](const auto& entry) {
      // Programs make tangents anew.
      if (!IsHeld(entry.first) && entry.first != kTangents)
        notes.Add("FBX does not hold the attribute {}; write GLB to keep it",
                  Listed({&entry.first, 1}));
      return !IsHeld(entry.first) || geometry.polygons.size() == 0;
    });
    for (auto& [name, attribute] : geometry.attributes) {
      if (attribute.corner_rows.empty()) attribute.corner_rows = geometry.polygons.items;
    }
    ApplyTextureUses(uses, geometry);
    RestoreLayout(geometry);
    Append(geometry, all);
  }
  for (auto& [name, attribute] : all.attributes)
    attribute.corner_rows.resize(all.polygons.items.size(), kNone);
  return all;
}

}  // namespace smoothmap::fbx
