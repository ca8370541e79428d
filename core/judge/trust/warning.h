#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/surface/mesh/point_map.h"

namespace smoothmap {

// A reason to distrust a map.
struct Warning {
  // In the order of the proto's enum, less its UNSPECIFIED.
  enum class Kind {
    kPoorMap,
    kInconsistentLandmarks,
    kLooseParts,
    kDoubtfulHull,
    kAmbiguous,
    kLooksPartial,
    kPoorFit,
    kFusedLimbs = kPoorFit + 2  // the one between is a transfer's
  };

  Kind kind;
  std::string message;
  std::vector<uint32_t> landmarks;  // places in the request's list, if it is about landmarks
  // Where it applies most. A check gives its own surface's vertices; Match gives the caller's.
  Both<std::vector<uint32_t>> vertices = {};
};

}  // namespace smoothmap
