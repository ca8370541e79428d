#pragma once

#include <span>

#include "transfer/link/correspondence.h"

namespace smoothmap {

// Moves each group of the source's vertices by one similarity: the one that fits `motion` best.
// What a group hides, as a helmet does the scalp, goes with it.
void MoveRigidly(const Correspondence& link, const IndexLists& groups, SurfaceMotion& motion);

}  // namespace smoothmap
