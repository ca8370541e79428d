#pragma once

#include <span>

#include "asset/scene/skin_weights.h"
#include "transfer/face/face_plan.h"

namespace smoothmap {

// Replaces the target's `weights` on its face: each lip has its own jaw's, teeth and eyeballs have
// their carriers', and lashes their roots'. `given` are the source's.
Status MendFaceWeights(const FacePlan& plan, std::span<const SkinWeights> given,
                       const StopCheck& stop, std::span<SkinWeights> weights);

}  // namespace smoothmap
