#pragma once

#include <span>

#include "core/surface/shape/curvature.h"

namespace smoothmap {

// One mesh of a pair, ready to be matched.
struct Side {
  Shape shape;
  const Eigenbasis* basis = nullptr;
  std::vector<uint32_t> landmarks;       // entry i belongs with entry i of the other side
  const Curvature* curvature = nullptr;  // needed for bands

  const Surface& surface() const { return shape.surface(); }
  const FloatMatrix& functions() const { return basis->functions; }
  size_t size() const { return shape.size(); }
};

// One of the two maps of a pair. In formulas `from` is s and `to` is t.
struct Direction {
  const Side& from;
  const Side& to;

  static Direction Leaving(const Both<Side>& sides, size_t side) {
    return {sides[side], sides[1 - side]};
  }
};

}  // namespace smoothmap
