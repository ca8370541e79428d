#pragma once

#include "transfer/limbs/first_build.h"

namespace smoothmap {

// The build that best lays the puppet's skin on the target's, from a first one. Limbs that end
// alike on both sides come out mirrored.
Build Reproportion(const Puppet& puppet, const Body& target, const Knots& found,
                   std::span<const Tack> tacks);

}  // namespace smoothmap
