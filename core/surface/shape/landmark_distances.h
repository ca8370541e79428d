#pragma once

#include <vector>

#include "core/surface/shape/direction.h"

namespace smoothmap {

// Distances along both surfaces from the landmarks. Of very many, only the 32 that are best spread
// are used: more cost time and add little.
struct LandmarkDistances {
  struct Field {
    std::vector<double> distance;  // by vertex
    double mean;                   // by area

    static Field From(const Surface& surface, uint32_t vertex);
  };

  std::vector<uint32_t> chosen;     // places in the landmark lists, in farthest-point order
  Both<std::vector<Field>> fields;  // beside `chosen`

  // Takes from `known` the fields that it has of each side.
  static StatusOr<LandmarkDistances> Of(const Both<Side>& sides,
                                        const Both<std::span<const Field>>& known = {});
};

}  // namespace smoothmap
