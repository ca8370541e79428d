#pragma once

#include "transfer/carry.h"
#include "transfer/retarget/retarget.h"

namespace smoothmap {

struct RefittedClothes {
  Asset asset;
  std::vector<RigDoubt> doubts = {};
  BonePairs bones = {};
  double bare_share = 0;  // of their area: where the body shows through
};

// The parts of the source that `names` name, alone and fitted to the target. `link` is of the body
// beneath them, and the source's meshes must be unshared. They keep what is in `carry`; but the
// skeleton and clips are a rigged target's, as far as those are `wanted`.
StatusOr<RefittedClothes> RefitClothes(const Correspondence& link, const RigGuide& guide,
                                       std::span<const std::string> names, Asset& source,
                                       const Asset& target, const Carry& carry, const Carry& wanted,
                                       const Allowance& allowance, Notes& notes);

}  // namespace smoothmap
