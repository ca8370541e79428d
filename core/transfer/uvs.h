#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/transfer/correspondence.h"

namespace smoothmap {

using Uv = std::array<float, 2>;

struct TransferredUvs {
  std::vector<Uv> corner_uvs;       // beside the polygons' items
  std::vector<uint32_t> materials;  // by polygon
};

// UVs for the target's `polygons`, from one UV for each entry of the source's triangles and one
// material for each triangle. A polygon belongs to the chart under its centre, and a corner that
// lies across a seam or a change of material stops at it, so no polygon spans two charts.
TransferredUvs TransferUvs(const Correspondence& link, std::span<const Uv> triangle_uvs,
                           std::span<const uint32_t> triangle_materials,
                           const IndexLists& polygons);

}  // namespace smoothmap
