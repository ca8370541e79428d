#pragma once

#include "asset/scene/asset.h"

namespace smoothmap {

// By node of the target: the source's node of the same name, or kNone. Each file may have a prefix
// of its own before most names, as in "mixamorig:Hips". Refuses skeletons that share too few.
StatusOr<std::vector<uint32_t>> PairByNames(const Asset& source, const Asset& target);

}  // namespace smoothmap
