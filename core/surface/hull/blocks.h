#pragma once

#include "core/base/stop.h"
#include "core/surface/hull/parts.h"
#include "core/surface/hull/voxel_surface.h"
#include "core/surface/repair/report.h"

namespace smoothmap {

// The outside of some parts, in one piece, as voxel faces.
struct Blocks {
  VoxelSurface surface;
  Eigen::Affine3d to_parts;  // from the grid
  double voxel = 0;          // its width there
  double unit = 0;           // √(outer area) there
};

StatusOr<Blocks> BuildBlocks(const Parts& parts, Doubts& doubts, const StopCheck& stop);

}  // namespace smoothmap
