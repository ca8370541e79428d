#pragma once

#include <absl/functional/function_ref.h>

#include <optional>

#include "asset/transfer/skin.h"

namespace smoothmap {

// Also removes the animations that are left empty. Returns the names of all that lost a channel.
std::vector<std::string> RemoveChannels(Scene& scene, absl::FunctionRef<bool(const Channel&)> gone);

// Replaces the target's animations by the source's: what they do to the carried skeleton, and to
// the target's morph targets of the same names.
void CarryAnimations(const Asset& source, const std::optional<CarriedRig>& rig, Asset& target,
                     Notes& notes);

}  // namespace smoothmap
