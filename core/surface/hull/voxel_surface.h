// The faces between solid voxels and the air. Edge 4 q + c of quad q runs from its corner c to the
// next, counter-clockwise from outside.
#pragma once

#include <vector>

#include "core/base/index_lists.h"
#include "core/surface/hull/voxel_grid.h"

namespace smoothmap {

struct Quad {
  Voxel air;
  int facing;  // its normal points along axis facing / 2, backwards if facing is odd

  Vec3 Normal() const;
  Vec3 Centre() const { return air.cast<double>() - Normal() / 2; }
  Vec3 Corner(size_t corner) const;
};

struct VoxelSurface {
  std::vector<Quad> quads;
  std::vector<uint32_t> twins;  // by edge: the same edge of the next quad, or kNone where it is cut

  // The solid must keep clear of the grid's two outermost layers. Solids that only share an edge
  // count as joined, as the steps of a thin wall do.
  static VoxelSurface Of(const VoxelGrid& solid);
  // How many quads that would have.
  static size_t CountQuads(const VoxelGrid& solid);

  // The quads of each connected piece, the largest first.
  std::vector<std::vector<uint32_t>> Pieces() const;
  // With only the quads of one piece.
  VoxelSurface Only(std::span<const uint32_t> piece) const;
  // The vertex at each quad's four corners, numbered from 0 by first use.
  std::vector<uint32_t> CornerVertices() const;
};

}  // namespace smoothmap
