#pragma once

#include <span>
#include <vector>

#include "core/base/index_lists.h"

namespace smoothmap {

// Splits a polygon of c corners into c - 2 triangles, in order: a fan from its first corner where
// that does not fold over, and else by clipping ears. Returns three places in polygons.items for
// each triangle. Polygons have at least 3 corners, which name vertices of `positions`.
std::vector<uint32_t> TriangulatePolygons(std::span<const double> positions,
                                          const IndexLists& polygons);

}  // namespace smoothmap
