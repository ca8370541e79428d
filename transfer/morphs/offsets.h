#pragma once

#include "asset/scene/sparse_rows.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// Carries offsets, such as a morph target's, from the source's vertices to the target's, turned and
// scaled with the surface. Each call takes time for the vertices that move, and for no others.
class OffsetTransfer {
 public:
  // `link` must outlive it.
  explicit OffsetTransfer(const Correspondence& link);

  SparseRows Carry(const SparseRows& offsets);

 private:
  const Correspondence& link_;
  IndexLists users_;           // by source vertex: the target's vertices that interpolate it
  std::vector<Vec3> carried_;  // by source vertex; zero between calls
};

}  // namespace smoothmap
