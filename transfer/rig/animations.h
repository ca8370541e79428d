#pragma once

#include <optional>

#include "transfer/rig/skin.h"

namespace smoothmap {

// Replaces the target's animations by the source's: what they do to the carried skeleton, and to
// the target's morph targets of the same names.
Status CarryAnimations(const Asset& source, const std::optional<CarriedRig>& rig, Asset& target,
                       const StopCheck& stop, Notes& notes);

// Adds `clips`, one for each of the source's, with what those do to morph targets of the same
// names. Of the target's own, only those of the same names go.
void AddClips(const Asset& source, std::vector<Animation> clips, Asset& target, Notes& notes);

}  // namespace smoothmap
