// The start that needs no landmarks: many guesses are tried on the sketches, and the cheapest wins.
#pragma once

#include <functional>

#include "core/solve/options/options.h"
#include "core/surface/shape/direction.h"

namespace smoothmap {

inline constexpr double kAnotherMap = 0.05;  // the mean gap from which two maps are two answers

struct Candidate {
  Both<VertexMap> maps;
  double cost = 0;    // as its trial measures it
  double margin = 1;  // its cost with penalties, over the winner's
};

struct Guessing {
  bool aligned = false;  // both stand and face alike
  size_t tip_pairings = 32;
  std::vector<Both<VertexMap>> hints = {};  // maps that join the last few guesses
};

// At least one, the cheapest first, and no two alike. `sketches` may have landmarks, however few.
// `on_progress` gets the share done, on the caller's thread; an error ends the run with it.
StatusOr<std::vector<Candidate>> AutoStart(const Both<Side>& sketches, const RefineOptions& options,
                                           const Guessing& guessing,
                                           const std::function<Status(double)>& on_progress);

}  // namespace smoothmap
