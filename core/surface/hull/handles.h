#pragma once

#include "core/surface/hull/blocks.h"

namespace smoothmap {

// Cuts each handle of a closed surface that has a short, sharply bent ring, as a hand on a hip
// makes one. That is all that tells of a contact where there are no faces to go by. The surface
// stays one piece.
void CutHandles(Blocks& blocks);

}  // namespace smoothmap
