#pragma once

#include <optional>

#include "core/shape/direction.h"
#include "core/trust/warning.h"

namespace smoothmap {

// Warns of a map that is smooth but wrong as a whole, as wrong landmarks or a wrong start make it.
// Each of three tests runs only if the cheaper one before it leaves a doubt.
StatusOr<std::optional<Warning>> SecondOpinion(const Both<Side>& sketches,
                                               const VertexMap& forward);

}  // namespace smoothmap
