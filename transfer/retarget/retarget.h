// A source's clips on a target that keeps its own skeleton and weights.
#pragma once

#include "asset/scene/allowance.h"
#include "transfer/rig/doubts.h"
#include "transfer/rig/skin.h"

namespace smoothmap {

// By their names, and parents first.
using BonePairs = std::vector<Both<std::string>>;
BonePairs NamesOfPairs(std::span<const uint32_t> partners, const Asset& source,
                       const Asset& target);

struct Retargeted {
  BonePairs bones;
  std::vector<RigDoubt> doubts;
};

// Bones are paired through `link`.
StatusOr<Retargeted> RetargetBySkin(const Correspondence& link, const RigGuide& guide,
                                    const Details& details, const Asset& source, Asset& target,
                                    const Allowance& allowance, Notes& notes);

// For a source without a mesh.
StatusOr<Retargeted> RetargetByNames(const Asset& source, Asset& target, const Allowance& allowance,
                                     const StopCheck& stop, Notes& notes);

}  // namespace smoothmap
