// From a match's workspace to a fit's problem.
#pragma once

#include <optional>

#include "core/fit/fit.h"
#include "core/match/workspace.h"

namespace smoothmap {

// A fit between the levels. Pairs are by role, as in core/fit.
struct LevelFit {
  size_t bent;  // the side that is the template
  FitProblem problem;
  Fitted fitted;

  size_t SideOf(size_t role) const { return role == kTemplate ? bent : 1 - bent; }
  Both<PointMap> MapsBySide() const {
    return {fitted.maps[SideOf(kSource)], fitted.maps[SideOf(kTarget)]};
  }
};

// Takes the landmarks that plainly disagree with the others out of both, and names them. Refuses
// those of a partial match if they give no scale, and names two that seem swapped.
StatusOr<std::optional<Warning>> DropWrongLandmarks(MatchPlan& plan, Workspace& work);

// By vertex of a side's full surface: what is masked; and on a part's hull, what is not the part.
StatusOr<std::vector<bool>> LeftOut(const MatchPlan& plan, const Workspace& work, size_t side);

// Two wholes start from their `maps`, by side; a part starts from the landmarks.
StatusOr<LevelFit> FitLevels(const MatchPlan& plan, const Workspace& work, size_t bent,
                             Both<VertexMap> maps, const FitCallback& on_round);

}  // namespace smoothmap
