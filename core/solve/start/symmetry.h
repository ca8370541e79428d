#pragma once

#include "core/surface/shape/direction.h"

namespace smoothmap {

// The map that exchanges a shape's left and right, in whatever pose. A right map between two
// symmetric shapes commutes with theirs; one that takes a tail to a leg, or twists one arm, does
// not.
struct Symmetry {
  VertexMap mirror;  // empty if the shape has none

  static StatusOr<const Symmetry*> Of(const Side& sketch);
  size_t Bytes() const { return BytesOf(mirror); }
};

// The mean gap between the match of a mirror image and the mirror image of the match; 0 unless both
// shapes are symmetric.
double MeanAsymmetry(const Both<Side>& sides, const Both<const Symmetry*>& symmetries,
                     const Both<VertexMap>& maps);

}  // namespace smoothmap
