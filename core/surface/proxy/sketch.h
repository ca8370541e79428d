#pragma once

#include "core/surface/proxy/level.h"
#include "core/surface/shape/direction.h"

namespace smoothmap {

// A level of about a thousand vertices, on which a round costs little: for early rounds and trials.
struct Sketch {
  Level level;  // the shape itself, if that is hardly larger
  Side side;    // without landmarks. Its curvature is the full shape's, averaged

  static constexpr size_t kVertices = 1000;

  // With that many eigenfunctions, or all that it has.
  static StatusOr<Sketch> Of(const Shape& full, size_t basis_size);
};

}  // namespace smoothmap
