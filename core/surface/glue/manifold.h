#pragma once

#include <vector>

#include "core/surface/glue/ways.h"
#include "core/surface/mesh/surface.h"

namespace smoothmap {

// A piece of a surface with one fan at each vertex, and with half-edges as in connectivity.h.
struct Manifold {
  std::vector<Vec3> positions;
  std::vector<Face> faces;
  std::vector<uint32_t> twins;  // by half-edge; kNone on a rim
  // In the numbers of what it was taken from.
  std::vector<uint32_t> given_vertex;
  std::vector<uint32_t> given_face;

  // The largest piece of the faces that are `kept`. An edge that has not just two faces, running
  // against each other, is a rim; a vertex gets a copy for each fan.
  static Manifold Of(std::span<const Vec3> positions, std::span<const Face> faces,
                     std::vector<uint32_t> kept);

  // One half-edge of each edge.
  std::vector<uint32_t> Edges() const;
  // Those as links between the vertices, at the cost of their length.
  std::vector<Link> Links(std::span<const uint32_t> edges) const;
  // The half-edges around each hole, head to tail.
  std::vector<std::vector<uint32_t>> Rims() const;
  bool HasHandles() const;
};

}  // namespace smoothmap
