#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/base/index_lists.h"
#include "core/base/status.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

using Uv = std::array<float, 2>;      // v runs up, as in OBJ
using Colour = std::array<float, 4>;  // sRGB and alpha, from 0 to 1

// A mesh file's content, in the file's own numbering. Optional arrays are empty or whole.
struct Asset {
  std::vector<double> positions;
  IndexLists polygons{.starts = {0}, .items = {}};  // a corner is a place in polygons.items

  std::vector<Uv> uvs;
  std::vector<uint32_t> corner_uvs;  // kNone where a corner has none
  std::vector<Colour> colours;       // by vertex

  std::vector<std::string> material_files;  // as an OBJ names them
  std::vector<std::string> material_names;
  std::vector<uint32_t> polygon_materials;  // kNone where a polygon has none

  size_t vertex_count() const { return positions.size() / 3; }

  // Closes the polygon made of the corners added since the last call. Fails past the limits.
  Status EndPolygon();
};

// Refuses counts past the limits, before anything is allocated for them.
Status CheckCounts(int64_t vertices, int64_t faces);

// The asset with its polygons split. `corners`, if given, gets the corner of each triangle entry.
Mesh ToMesh(const Asset& asset, std::vector<uint32_t>* corners = nullptr);
Asset ToAsset(const Mesh& mesh);

}  // namespace smoothmap
