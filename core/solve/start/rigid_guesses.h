// First maps from how two shapes lie in space. They serve heads, and bodies in like poses.
#pragma once

#include "core/solve/start/starts.h"

namespace smoothmap {

// The `count` best fits, by a few steps of ICP from each of the 24 turns of the principal axes.
StatusOr<std::vector<Both<VertexMap>>> RigidGuesses(const Both<Side>& sides, size_t count);

// For shapes that stand and face alike: each is stretched to the same box.
MapsOr AlignedGuess(const Both<Side>& sides);

}  // namespace smoothmap
