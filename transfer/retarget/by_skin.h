#pragma once

#include "transfer/rig/skin.h"

namespace smoothmap {

// By node of the target: the source's node that moves the same skin, or kNone. No two change their
// order along a limb. `rig` is the source's, fitted into the target. Names count
// only where the skin bears them out.
StatusOr<std::vector<uint32_t>> PairBySkin(const Correspondence& link, const CarriedRig& rig,
                                           const Asset& source, const Asset& target,
                                           const Allowance& allowance);

}  // namespace smoothmap
