#pragma once

#include <vector>

#include "core/base/stop.h"
#include "core/surface/mesh/surface.h"

namespace smoothmap {

// A coarse mesh whose vertices are clusters of a fine one's.
struct Decimation {
  std::vector<Vec3> centres;
  std::vector<Face> faces;
  std::vector<uint32_t> cluster;  // of each fine vertex
};

// Collapses edges, in time linear in the surface's size, until about `vertex_count` clusters of
// like area are left. Only an edge ever joins two clusters, so parts that nearly touch stay apart.
// Quadric simplifiers keep the looks with long, thin triangles; a map needs even ones.
StatusOr<Decimation> Decimate(const Surface& surface, size_t vertex_count, const StopCheck& stop);

}  // namespace smoothmap
