#pragma once

#include <string>
#include <vector>

#include "asset/scene/allowance.h"
#include "asset/scene/asset.h"
#include "transfer/face/details.h"

namespace smoothmap {

// Gives the target the source's morph targets. Returns the reasons to distrust them.
StatusOr<std::vector<std::string>> CarryMorphs(const Correspondence& link, const Details& details,
                                               const Asset& source, Asset& target,
                                               const Allowance& allowance, Notes& notes);

}  // namespace smoothmap
