#pragma once

#include "core/base/stop.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// Whether much of a surface is shut away inside the rest, as the second shell is that generators
// leave just beneath the first. The inside of a mug is not.
StatusOr<bool> IsHollow(std::span<const Vec3> positions, std::span<const Face> faces,
                        const StopCheck& stop);

}  // namespace smoothmap
