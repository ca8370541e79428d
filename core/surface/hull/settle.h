#pragma once

#include <absl/functional/function_ref.h>

#include "core/surface/hull/blocks.h"
#include "core/surface/mesh/surface.h"

namespace smoothmap {

// From a point and the hull's normal there to the skin that it should lie on.
using SkinFinder = absl::FunctionRef<Vec3(const Vec3&, const Vec3&)>;

// Smooths the steps of the voxels away, and draws the vertices onto the skin where that is near.
// Caps over openings are only smoothed. The result's origin and scale lead to the parts'
// coordinates.
StatusOr<Surface> Settle(const Blocks& blocks, SkinFinder skin, const StopCheck& stop);

}  // namespace smoothmap
