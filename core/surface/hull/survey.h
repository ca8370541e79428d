// A first look at some parts: what is not the body, and whether one part can stand for the rest.
#pragma once

#include "core/surface/hull/parts.h"
#include "core/surface/repair/report.h"

namespace smoothmap {

// Removes a ground plane, and then all that lies far from the largest group of parts.
Doubts KeepTheBody(Parts& parts);

// The first of the three largest parts that has nearly all area close to it: a head with its eyes
// and teeth, or a whole body under clothes. Else kNone.
uint32_t FindCarrier(const Parts& parts);

// The share of the area that may lie far from a carrier.
inline constexpr double kMostUncarriedShare = 0.02;

}  // namespace smoothmap
