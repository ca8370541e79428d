#pragma once

#include <vector>

#include "core/surface/shape/landmark_distances.h"

namespace smoothmap {

// A shape's extremities, such as head, hands and feet: where the mean distance to the rest peaks.
struct Tips {
  struct Tip {
    uint32_t vertex;
    double prominence;  // how far that mean must fall to reach a higher peak, over `size`
    LandmarkDistances::Field field;
  };

  std::vector<Tip>
      tips;         // five to seven, unless there are fewer vertices; the most prominent first
  double size = 0;  // the mean distance between two points

  // For a sketch.
  static StatusOr<const Tips*> Of(const Shape& shape);
  size_t Bytes() const { return tips.size() * BytesOf(tips[0].field.distance); }
};

}  // namespace smoothmap
