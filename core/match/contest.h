// Chooses the surfaces to solve on and the map to start from. The sketches decide, unless the call
// is close: then the rivals are all finished, and compared at full size.
#pragma once

#include "core/match/solution.h"
#include "core/solve/start/auto_start.h"

namespace smoothmap {

struct Winner {
  const Workspace* work;
  std::vector<Candidate> candidates;  // on its sketches, itself first; none but for the auto start
  Solution solution;
};

// Of `workspaces` as Workspace::For gives them. The observer hears the rounds of the favourite.
StatusOr<Winner> FindWinner(const MatchPlan& plan, std::span<Workspace> workspaces,
                            const MatchObserver& observer);

}  // namespace smoothmap
