#pragma once

#include "core/match/fit_setup.h"
#include "core/match/match.h"

namespace smoothmap {

// Adds which vertices have a match, from those of the full surfaces, and a warning if the fit has
// failed. Confidence becomes 0 without a match; a partial match has no other until now.
void DescribeFit(const MatchPlan& plan, const Workspace& work, const LevelFit& fit,
                 const Both<std::vector<bool>>& matched, MatchResult& result);

}  // namespace smoothmap
