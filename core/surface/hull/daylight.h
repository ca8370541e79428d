#pragma once

#include "core/base/stop.h"
#include "core/surface/hull/voxel_grid.h"

namespace smoothmap {

// The walls, and the voxels that see the sky in under 15% of 2 × `lines` directions; at most 50
// lines. That caps sleeves, skirts and holes, and asks nothing of the walls' winding.
StatusOr<VoxelGrid> FillShade(const VoxelGrid& walls, size_t lines, const StopCheck& stop);

}  // namespace smoothmap
