#pragma once

#include <optional>

#include "core/judge/trust/warning.h"
#include "core/surface/shape/direction.h"

namespace smoothmap {

// Warns of a map that is smooth but wrong as a whole, as wrong landmarks or a wrong start make it.
// Each of three tests runs only if the cheaper one before it leaves a doubt. A given start
// may be wrong in any way, and always gets the last: the comparison with the auto start.
StatusOr<std::optional<Warning>> SecondOpinion(const Both<Side>& sketches, const VertexMap& forward,
                                               bool from_given_start);

}  // namespace smoothmap
