#pragma once

#include "core/base/stop.h"
#include "core/mesh/laplacian.h"

namespace smoothmap {

// Takes the noise of rounding out of two precise maps, in time linear in the meshes' size. Each
// pass smooths a map's image, holding it to where it was and to the points that map back to it, and
// then slides each point along the surface to the nearest place, so that it never jumps a gap.
Status Polish(const Both<const Surface*>& surfaces, const Both<const Laplacian*>& laplacians,
              Both<PointMap>& maps, const StopCheck& stop);

}  // namespace smoothmap
