// Bends a template onto a scan, as similarly as possible. docs/fit.md has the energy.
//
//   SM_ASSIGN_OR_RETURN(const Fitted fitted, Fit(problem, first_maps, on_round));
#pragma once

#include <functional>

#include "core/solve/fit/bending.h"
#include "core/solve/fit/problem.h"

namespace smoothmap {

struct FitReport {
  size_t round = 0;  // from 1
  size_t round_count = 0;
  size_t changed_matches = 0;
};

// Called on the caller's thread after each round; an error ends the run with it.
using FitCallback = std::function<Status(const FitReport&)>;

// In the coordinates of the scan's surface.
struct Fitted {
  std::vector<Vec3> positions;
  Jacobians similarities;    // how each vertex's surroundings have moved
  std::vector<float> trust;  // from 0 to 1: how firmly the scan holds each
  Both<PointMap> maps;
};

StatusOr<Fitted> Fit(const FitProblem& problem, Both<VertexMap> maps, const FitCallback& on_round);

}  // namespace smoothmap
