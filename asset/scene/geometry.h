#pragma once

#include <absl/functional/function_ref.h>

#include <map>
#include <span>
#include <string>
#include <vector>

#include "asset/scene/skin_weights.h"
#include "asset/scene/sparse_rows.h"
#include "core/base/index_lists.h"
#include "core/base/status.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

// Attributes have glTF's names and conventions: v runs down, and colours are linear.
inline constexpr const char* kPositions = "POSITION";
inline constexpr const char* kNormals = "NORMAL";
inline constexpr const char* kTangents = "TANGENT";
inline constexpr const char* kVertexColours = "COLOR_0";
inline std::string UvSetName(size_t set) { return fmt::format("TEXCOORD_{}", set); }

struct Attribute {
  size_t width = 0;
  std::vector<double> values;
  // Empty if row i belongs to vertex i. Else the row at each corner of a polygon, or kNone.
  std::vector<uint32_t> corner_rows;

  size_t rows() const { return values.size() / width; }
  std::span<const double> operator[](size_t row) const { return {&values[width * row], width}; }
  std::span<double> operator[](size_t row) { return {&values[width * row], width}; }
  uint32_t RowAt(const IndexLists& polygons, size_t corner) const {
    return (corner_rows.empty() ? polygons.items : corner_rows)[corner];
  }
};

// `width` influences for each vertex, in the manner of SkinWeights.
struct SkinTable {
  size_t width = 0;
  std::vector<Influence> influences;

  bool empty() const { return influences.empty(); }
  std::span<const Influence> operator[](size_t vertex) const {
    return {&influences[width * vertex], width};
  }
};

// What it adds to the positions and to attributes, by their names.
using MorphTarget = std::map<std::string, SparseRows>;

// An OBJ statement that holds from a polygon on: "o", "g" or "s".
struct Grouping {
  uint32_t first_polygon;
  char keyword;
  std::string name;
};

// What an FBX file stored of a geometry before it was numbered, so that it can be written so again.
struct FbxLayout {
  std::vector<double> points;           // its control points, some perhaps in no polygon
  std::vector<uint32_t> corner_points;  // empty if the geometry is from another format
  std::vector<uint32_t> polygon_places;
  std::map<std::string, std::string> set_names;  // by attribute
};

// Vertices as a file stores them, and the polygons on them. Optional arrays are empty or whole.
struct Geometry {
  std::vector<double> positions;
  IndexLists polygons{.starts = {0}, .items = {}};  // a corner is a place in polygons.items
  std::vector<uint32_t> polygon_materials;          // kNone where a polygon has none
  std::map<std::string, Attribute> attributes;
  SkinTable skin;
  std::vector<MorphTarget> targets;  // one for each of its mesh's morph names
  std::vector<Grouping> groupings;
  FbxLayout fbx;
  // Above 0 for the copies that a transfer's seams needed. They are numbered after all geometries
  // of a lower rank, so that no vertex of the target changes its number.
  uint32_t seam_rank = 0;

  size_t vertex_count() const { return positions.size() / 3; }
  Vec3 Position(size_t vertex) const { return Vec3(&positions[3 * vertex]); }
  uint32_t MaterialOf(size_t polygon) const {
    return polygon_materials.empty() ? kNone : polygon_materials[polygon];
  }
  // Null if there is none.
  const Attribute* Find(const std::string& name) const;

  // Closes the polygon made of the corners added since the last call. Fails past the limits.
  Status EndPolygon();
};

// Refuses counts past the limits, before anything is allocated for them.
Status CheckCounts(int64_t vertices, int64_t faces);

Geometry ToGeometry(const Mesh& mesh);
// With its polygons split. `corners`, if given, gets the corner of each triangle entry.
Mesh ToMesh(const Geometry& geometry, std::vector<uint32_t>* corners = nullptr);
// The material of each triangle of that mesh, or kNone.
std::vector<uint32_t> TriangleMaterials(const Geometry& geometry);

// Reverses each polygon after its first corner.
void TurnOver(Geometry& geometry);

// The corners of each vertex, sorted into those that are alike. The first kind at vertex i is
// number i, and further kinds are numbered after all the vertices.
struct CornerKinds {
  std::vector<uint32_t> of_corner;
  std::vector<uint32_t> vertex;  // by kind
  std::vector<uint32_t> corner;  // by kind: its first; kNone for a vertex in no polygon
};
CornerKinds SortCorners(const Geometry& geometry, absl::FunctionRef<bool(size_t, size_t)> alike);

// Gives a corner attribute one row for each of the `kinds`.
void UseRowsOf(const CornerKinds& kinds, Attribute& attribute);

// Keeps the vertices `kept`, in that order and perhaps more than once, with their skin, morph
// targets and vertex attributes. The polygons and corner attributes are the caller's to mend.
void SelectVertices(Geometry& geometry, std::span<const uint32_t> kept);

// Keeps the polygons `kept`, which ascend if there are groupings. The vertices stay, with their
// numbers; the primitives are the caller's to mend.
void SelectPolygons(Geometry& geometry, std::span<const uint32_t> kept);

}  // namespace smoothmap
