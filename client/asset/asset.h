#pragma once

#include <array>
#include <string>
#include <vector>

#include "client/asset/appearance.h"
#include "client/asset/rig.h"
#include "core/base/index_lists.h"
#include "core/base/status.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

using Uv = std::array<float, 2>;  // v runs up, as in OBJ

// A mesh file's content, in the file's own numbering. Optional arrays are empty or whole.
struct Asset {
  std::vector<double> positions;
  IndexLists polygons{.starts = {0}, .items = {}};  // a corner is a place in polygons.items

  std::vector<Uv> uvs;
  std::vector<uint32_t> corner_uvs;         // kNone where a corner has none
  std::vector<Colour> colours;              // by vertex, in sRGB
  std::vector<uint32_t> polygon_materials;  // kNone where a polygon has none
  Appearance appearance;
  Rig rig;

  std::vector<std::string> files_read;  // beside the mesh file itself
  std::vector<std::string> notes;       // on what could not be read or carried

  size_t vertex_count() const { return positions.size() / 3; }

  // Closes the polygon made of the corners added since the last call. Fails past the limits.
  Status EndPolygon();
};

// Refuses counts past the limits, before anything is allocated for them.
Status CheckCounts(int64_t vertices, int64_t faces);

// The asset with its polygons split. `corners`, if given, gets the corner of each triangle entry.
Mesh ToMesh(const Asset& asset, std::vector<uint32_t>* corners = nullptr);
// The material of each triangle of that mesh, or kNone.
std::vector<uint32_t> TriangleMaterials(const Asset& asset);

Asset ToAsset(const Mesh& mesh);

}  // namespace smoothmap
