// Signs of a wrong map that need no ground truth.
#pragma once

#include <optional>

#include "core/judge/trust/warning.h"
#include "core/surface/shape/direction.h"

namespace smoothmap {

// Warns if the maps are torn, mirrored, or far from undoing each other.
std::optional<Warning> CheckMaps(const Both<Side>& sides, const Both<PointMap>& maps);

// For the fitted maps of a pair that seems fused: warns where they still do not come back.
std::optional<Warning> CheckParting(const Both<Side>& sides, const Both<PointMap>& maps);

}  // namespace smoothmap
