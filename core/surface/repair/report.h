#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace smoothmap {

// What a mesh is, and what was done to it before solving. The repairs are all 0 for a clean mesh.
struct MeshReport {
  size_t vertices = 0;   // as given
  size_t triangles = 0;  // as given
  double area = 0;       // in the given units, repeated faces counted once
  size_t components = 0;

  size_t welded_vertices = 0;
  size_t stray_vertices = 0;  // in no face with an area
  size_t loose_vertices = 0;  // in a component other than the largest
  double loose_area_share = 0;
  size_t repeated_faces = 0;
  size_t degenerate_faces = 0;
  size_t flipped_faces = 0;
  size_t open_edges = 0;
  size_t non_manifold_edges = 0;
};

// What a mesh holds beside one body, and so may spoil a match.
struct Doubts {
  enum class Ground { kAbsent, kLeftOut, kAttached };

  Ground ground = Ground::kAbsent;
  double far_share = 0;     // of the area: it lies far from the body, and is left out
  bool two_bodies = false;  // in one hull
  bool coarse = false;      // the hull's grid had to be
  // One of the caller's vertices on the ground, and on each of the largest far parts.
  std::vector<uint32_t> ground_vertices = {};
  std::vector<uint32_t> far_vertices = {};
};

}  // namespace smoothmap
