#pragma once

#include <vector>

#include "transfer/face/details.h"
#include "transfer/rig/rig_fit.h"

namespace smoothmap {

// From one entry a source vertex to one a target vertex. From a source of many parts, they blend
// where the parts meet.
StatusOr<std::vector<SkinWeights>> TransferSkin(const Correspondence& link, const Details& details,
                                                const RigFit& fit);

}  // namespace smoothmap
