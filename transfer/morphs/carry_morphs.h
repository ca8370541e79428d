#pragma once

#include <string>
#include <vector>

#include "asset/scene/allowance.h"
#include "asset/scene/asset.h"
#include "transfer/face/details.h"

namespace smoothmap {

struct ShapeVerdict {
  std::vector<std::string> doubts;  // each names its shapes
  bool is_safe_from_the_map = false;
};

// Gives the target the source's morph targets.
StatusOr<ShapeVerdict> CarryMorphs(const Correspondence& link, const Details& details,
                                   const Asset& source, Asset& target, const Allowance& allowance,
                                   Notes& notes);

}  // namespace smoothmap
