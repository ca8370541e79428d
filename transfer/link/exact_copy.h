#pragma once

#include <optional>
#include <vector>

#include "asset/scene/sparse_rows.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// A target that is the source itself, moved, turned, scaled, renumbered or split at other seams.
// No map is fine enough for its hidden and touching parts, and none is needed.
struct ExactCopy {
  Eigen::Matrix3d linear;
  std::vector<uint32_t> originals;  // by vertex of the target
  IndexLists copies;                // by vertex of the source

  // None unless the link's map, too, leads each vertex to about its copy. It may be of a part
  // of the `meshes`.
  static std::optional<ExactCopy> Of(const Correspondence& link, const Both<const Mesh*>& meshes);

  SparseRows Carry(const SparseRows& offsets) const;
};

}  // namespace smoothmap
