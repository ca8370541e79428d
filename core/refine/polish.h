#pragma once

#include "core/base/stop.h"
#include "core/mesh/surface.h"

namespace smoothmap {

// Takes the noise of rounding out of two precise maps, in time linear in the meshes' size. Each
// pass moves every image point towards its neighbours' and towards the points that map back to it,
// and then slides it along the surface to the nearest place, so that it never jumps a gap.
Status Polish(const Both<const Surface*>& surfaces, Both<PointMap>& maps, const StopCheck& stop);

}  // namespace smoothmap
