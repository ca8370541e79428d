#pragma once

#include "core/surface/hull/parts.h"

namespace smoothmap {

// The ways over the parts' edges and seams. Joined vertices within one cell are one node, so that a
// search costs the same on any mesh.
class PartGraph {
 public:
  PartGraph(const Parts& parts, std::span<const VertexPair> seams, double cell);

  // Whether there is a way between two faces, but none within `reach`.
  bool AreFarApart(const Face& from, const Face& to, double reach) const;

 private:
  std::vector<uint32_t> node_of_;    // by vertex
  std::vector<uint32_t> island_of_;  // likewise
  std::vector<Vec3> places_;
  IndexLists neighbours_;
};

}  // namespace smoothmap
