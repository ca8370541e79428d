// Landmarks as people pick them, in one file for each mesh. docs/formats.md describes the files.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "asset/tables/index_files.h"

namespace smoothmap {

struct PickedPoint {
  std::string name;   // perhaps empty
  std::string place;  // for errors: "line 4" or "point 3"
  uint32_t vertex;
  std::optional<Vec3> position = {};  // if it was not given as that vertex
};

// From MeshLab, 3D Slicer, Wrap or a table, told by the content. Points that were not placed are
// left out.
StatusOr<std::vector<PickedPoint>> ParsePoints(std::string_view bytes, const IndexContext& context,
                                               size_t side, Notes& notes);

// By name if the two have names in common, and else by order. Errors call the files by their
// `paths`.
StatusOr<Landmarks> PairPoints(const Both<std::vector<PickedPoint>>& points,
                               const Both<std::string>& paths, Notes& notes);

}  // namespace smoothmap
