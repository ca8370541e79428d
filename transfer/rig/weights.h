#pragma once

#include <span>
#include <vector>

#include "asset/scene/skin_weights.h"
#include "transfer/link/correspondence.h"
#include "transfer/rig/joint.h"

namespace smoothmap {

// From one entry a source vertex to one a target vertex. From a source of many parts, they blend
// where the parts meet.
StatusOr<std::vector<SkinWeights>> TransferSkin(const Correspondence& link,
                                                std::span<const Joint> joints,
                                                std::span<const SkinWeights> skin);

}  // namespace smoothmap
