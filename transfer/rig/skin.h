#pragma once

#include "transfer/face/details.h"
#include "transfer/rig/rig_fit.h"

namespace smoothmap {

struct CarriedRig {
  RigFit fit;
  std::vector<uint32_t> nodes;  // by node of the source: its copy in the target, or kNone
  std::vector<bool> replaced;   // by node of the target: its old skeleton, for RemoveNodes
  std::vector<SkinWeights> weights = {};  // by vertex of the target, and naming the source's nodes
};

// Adds the source's skeleton to the target, with what hangs from it other than meshes, and binds
// all shown meshes to it by one skin. They are shown as before.
StatusOr<CarriedRig> CarrySkin(const Correspondence& link, const Asset& source, Asset& target,
                               const RigGuide& guide, const Details& details, Notes& notes);

}  // namespace smoothmap
