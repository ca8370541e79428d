#pragma once

#include <vector>

#include "core/numeric/dense/similarity.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// By the caller's vertices, loose parts included. One in no face has no weight, and one that is far
// off next to none.
MovedPoints WholeSurface(const Correspondence& link);

}  // namespace smoothmap
