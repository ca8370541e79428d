// From a start to maps between a workspace's levels.
#pragma once

#include "core/match/fit_setup.h"
#include "core/match/match.h"

namespace smoothmap {

struct FirstMaps {
  Both<VertexMap> maps;
  bool on_sketches = false;
};

// For every start but `auto`.
StatusOr<FirstMaps> StartOf(const MatchPlan& plan, const Workspace& work);

struct Solution {
  Both<PointMap> maps;  // with points, if the finish needs them
  std::optional<LevelFit> fit;
};

// The rounds, and then a fit if that is asked for or a mesh is fused: the rounds share out area,
// of which glue has hidden some.
StatusOr<Solution> Solve(const MatchPlan& plan, const Workspace& work, FirstMaps first,
                         const MatchObserver& observer);

}  // namespace smoothmap
