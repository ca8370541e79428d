// What a match says about its maps.
#pragma once

#include "core/match/match.h"
#include "core/match/workspace.h"
#include "core/solve/start/auto_start.h"

namespace smoothmap {

// From the levels' vertices to the caller's.
Warning ExportWarning(Warning warning, const MatchPlan& plan, const Workspace& work);

// Fills in all but the answers, while `result.maps` are still between the levels. `candidates` are
// none unless the start was `auto`. `closed` is `work` without any opening.
Status Describe(const MatchPlan& plan, const Workspace& work, const Workspace& closed,
                std::span<const Candidate> candidates, MatchResult& result);

// In the caller's numbering, as `forward` is; no vertex is named twice.
StatusOr<std::vector<VertexPair>> ImpliedLandmarks(const MatchPlan& plan, const Workspace& work,
                                                   const VertexMap& forward);

}  // namespace smoothmap
