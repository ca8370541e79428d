#pragma once

#include <cmath>

#include "core/surface/hull/parts.h"

namespace smoothmap {

// The ways over the parts' edges and seams. Joined vertices within one cell are one node, so that a
// search costs the same on any mesh.
class PartGraph {
 public:
  PartGraph(const Parts& parts, std::span<const VertexPair> seams, double cell);

  // One thread's searches, which share their tables.
  class Search {
   public:
    explicit Search(const PartGraph& graph)
        : graph_(graph), ways_(graph.places_.size(), INFINITY) {}

    // Whether there is a way between two faces, but none within `reach`.
    bool AreFarApart(const Face& from, const Face& to, double reach);

   private:
    struct Step {
      double bound;  // the way so far, and the least that is left
      double way;
      uint32_t node;

      bool operator<(const Step& other) const { return bound > other.bound; }
    };

    const PartGraph& graph_;
    std::vector<double> ways_;  // the shortest yet to each node
    std::vector<uint32_t> reached_;
    std::vector<Step> front_;  // a heap
  };

 private:
  std::vector<uint32_t> node_of_;    // by vertex
  std::vector<uint32_t> island_of_;  // likewise
  std::vector<Vec3> places_;
  IndexLists neighbours_;
};

}  // namespace smoothmap
