#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "transfer/link/correspondence.h"

namespace smoothmap {

using Uv = std::array<float, 2>;

struct TransferredUvs {
  std::vector<Uv> corner_uvs;       // beside the polygons' items
  std::vector<uint32_t> materials;  // by polygon
  size_t stopped_corners = 0;       // those that a seam kept well short of their match
};

// Gives the target's polygons UVs and materials. A polygon belongs to the chart under its centre,
// and a corner that lies across a seam or a change of material stops at it, so no polygon spans two
// charts.
class UvTransfer {
 public:
  // From one UV for each entry of the source's triangles and one material for each triangle. All
  // three must outlive it.
  UvTransfer(const Correspondence& link, std::span<const Uv> triangle_uvs,
             std::span<const uint32_t> triangle_materials);
  ~UvTransfer();

  // The polygons count the target's vertices from `first_vertex`.
  StatusOr<TransferredUvs> Onto(const IndexLists& polygons, size_t first_vertex = 0) const;

 private:
  class Atlas;
  const Correspondence& link_;
  std::unique_ptr<const Atlas> atlas_;
};

}  // namespace smoothmap
