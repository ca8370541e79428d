#pragma once

#include "core/numeric/search/triangle_index.h"
#include "core/surface/hull/blocks.h"

namespace smoothmap {

// Cuts the surface where it fuses two places that only touch, such as two fingers or an arm and the
// chest: the way from one to the other over the parts themselves is
// long. The surface stays one piece. `index` is of the parts' faces.
Status CutContacts(const Parts& parts, const TriangleIndex& index, Blocks& blocks,
                   const StopCheck& stop);

}  // namespace smoothmap
