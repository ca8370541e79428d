#pragma once

#include <vector>

#include "transfer/face/visage.h"

namespace smoothmap {

// By vertex, for the lips of a mouth and all that is in it: 0 on the upper jaw and 1 on the lower.
// Only the lining of the cheeks and the throat lies between.
StatusOr<std::vector<double>> LowerJawShares(const Visage& visage, const Organ& mouth,
                                             const StopCheck& stop);

}  // namespace smoothmap
