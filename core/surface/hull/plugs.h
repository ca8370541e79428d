#pragma once

#include "core/base/stop.h"
#include "core/surface/hull/voxel_surface.h"

namespace smoothmap {

struct Plugs {
  size_t count = 0;
  // Whether a long or thin one joins two large halves, as it would two characters.
  bool joins_two_bodies = false;
};

// Joins the surface's floating pieces along a spanning tree of their gaps. Each plug is drawn into
// `walls`, as wide as the faces that nearly meet: over a thin wire, a map would tear. Specks are
// passed over. `unit` is √area, in voxels.
StatusOr<Plugs> DrawPlugs(const VoxelSurface& surface, double unit, VoxelGrid& walls,
                          const StopCheck& stop);

}  // namespace smoothmap
