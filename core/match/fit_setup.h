// From a match's workspace to a fit's problem.
#pragma once

#include <optional>

#include "core/match/workspace.h"
#include "core/solve/fit/fit.h"

namespace smoothmap {

// A fit between the levels. Pairs are by role, as in core/solve/fit.
struct LevelFit {
  size_t bent;  // the side that is the template
  FitProblem problem;
  Fitted fitted;

  size_t SideOf(size_t role) const { return role == kTemplate ? bent : 1 - bent; }
  Both<PointMap> MapsBySide() const {
    return {fitted.maps[SideOf(kSource)], fitted.maps[SideOf(kTarget)]};
  }
};

// Takes the landmarks that plainly disagree with the others out of both, and names them. For a
// part, it refuses landmarks that give no scale, names two that seem swapped, and masks what a hull
// has added. Glue spoils distances, so the workspace on which the fewest disagree decides.
StatusOr<std::optional<Warning>> ScreenForFit(MatchPlan& plan, std::span<Workspace> workspaces);

// What is masked, by vertex of a side's full surface.
std::vector<bool> LeftOut(const MatchPlan& plan, size_t side);

// Two wholes start from their `maps`, by side; a part starts from the landmarks.
StatusOr<LevelFit> FitLevels(const MatchPlan& plan, const Workspace& work, size_t bent,
                             Both<VertexMap> maps, const FitCallback& on_round);

}  // namespace smoothmap
