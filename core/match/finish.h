// From maps between the levels to those that the caller gets.
#pragma once

#include "core/match/match.h"
#include "core/match/workspace.h"

namespace smoothmap {

// Whether FinishMaps needs precise maps.
bool NeedsPoints(const MatchPlan& plan, const Workspace& work);

// To maps between the full surfaces.
Status FinishMaps(const MatchPlan& plan, const Workspace& work, Both<PointMap>& maps);

// From those, to the caller's numbering.
Status Deliver(const MatchPlan& plan, const Workspace& work, Answer& answer);

}  // namespace smoothmap
