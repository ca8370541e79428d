#pragma once

#include "core/base/stop.h"
#include "core/surface/hull/voxel_grid.h"

namespace smoothmap {

// What sees less of the sky is inside a hull. That caps sleeves, skirts and holes.
inline constexpr double kLeastSky = 0.15;

// The walls, and the voxels that see the sky in under `least_sky` of 2 × `lines` directions; that
// must come to at most 15 directions. It asks nothing of the walls' winding.
StatusOr<VoxelGrid> FillShade(const VoxelGrid& walls, size_t lines, const StopCheck& stop,
                              double least_sky = kLeastSky);

}  // namespace smoothmap
