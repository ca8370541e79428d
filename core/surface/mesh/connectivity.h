// Who touches whom. A half-edge 3 f + c runs from corner c of face f to the next corner.
#pragma once

#include <span>
#include <vector>

#include "core/base/index_lists.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap {

inline uint32_t NextHalfEdge(uint32_t h) { return h % 3 == 2 ? h - 2 : h + 1; }
inline uint32_t Tail(std::span<const Face> faces, uint32_t h) { return faces[h / 3][h % 3]; }
inline uint32_t Head(std::span<const Face> faces, uint32_t h) {
  return Tail(faces, NextHalfEdge(h));
}

IndexLists FacesAroundVertices(size_t vertex_count, std::span<const Face> faces);

// Each vertex's neighbours, ascending.
IndexLists VertexNeighbours(std::span<const Face> faces, const IndexLists& faces_around);

// Links the half-edges of each edge, whichever way they run, into a ring: ring[h] is h itself on
// an open edge, and ring[ring[h]] is h on an edge with two faces.
std::vector<uint32_t> EdgeRings(size_t vertex_count, std::span<const Face> faces);

// The other half-edge of an edge with exactly two faces, or else kNone.
inline uint32_t Twin(std::span<const uint32_t> rings, uint32_t h) {
  return rings[h] != h && rings[rings[h]] == h ? rings[h] : kNone;
}

}  // namespace smoothmap
