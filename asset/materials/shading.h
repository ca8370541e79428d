#pragma once

#include "asset/scene/geometry.h"
#include "core/base/stop.h"

namespace smoothmap {

// Where a corner or a vertex has no normal, it gets a smooth one.
void CompleteNormals(Geometry& geometry, const StopCheck& stop);

}  // namespace smoothmap
