#pragma once

#include "transfer/carry.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// Of UVs, materials and colours, those that `carry` names and the source has. Further UV sets of
// the target stay.
Status CarryLooks(const Correspondence& link, const Asset& source, Asset& target,
                  const Carry& carry, Notes& notes);

}  // namespace smoothmap
