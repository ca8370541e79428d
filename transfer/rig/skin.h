#pragma once

#include "transfer/face/details.h"
#include "transfer/rig/rig_fit.h"

namespace smoothmap {

struct CarriedRig {
  RigFit fit;
  std::vector<SkinWeights> weights;  // by vertex of the target, and naming the source's nodes
  SkinTable wide = {};               // if it is not empty, the target gets these instead
  // Once the target is bound:
  std::vector<uint32_t> nodes = {};  // by node of the source: its copy in the target, or kNone
  std::vector<bool> replaced = {};   // by node of the target: its old skeleton, for RemoveNodes
};

// The source's skeleton in the target, and weights for the target's vertices.
StatusOr<CarriedRig> FitRig(const Correspondence& link, const Asset& source, const RigGuide& guide,
                            const Details& details);

// Adds that skeleton to the target, with what hangs from it other than meshes, and binds all shown
// meshes to it by one skin. They are shown as before.
Status BindToRig(const Asset& source, CarriedRig& rig, Asset& target, const StopCheck& stop,
                 Notes& notes);

}  // namespace smoothmap
