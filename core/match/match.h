// The core's front door: two repaired meshes and a request in, maps in the caller's numbering out.
//
//   SM_ASSIGN_OR_RETURN(const MatchPlan plan, PlanMatch({&source, &target}, request));
//   SM_ASSIGN_OR_RETURN(const MatchResult result, Match(plan, caches, observer));
#pragma once

#include <functional>

#include "core/match/plan.h"
#include "core/refine/refine.h"

namespace smoothmap {

// The stages after the first, which fetches bases and factors.
enum class Stage { kStart, kRefine, kFinish };

// The two callbacks run on the caller's thread, and an error from either ends the run with it.
struct MatchObserver {
  std::function<Status(Stage)> on_stage = [](Stage /*stage*/) { return OkStatus(); };
  RoundCallback on_round = [](const RoundReport& /*report*/) { return OkStatus(); };
  StopCheck stop;
};

struct MatchResult {
  Both<PointMap> maps;
  Both<std::vector<float>> confidence;
  Both<Eigen::MatrixXd> functional_maps;
  std::vector<Warning> warnings;
  Both<size_t> proxy_vertices{};  // 0 for a mesh that was solved as it is
};

StatusOr<MatchResult> Match(const MatchPlan& plan, const Both<ArtifactCache*>& caches,
                            const MatchObserver& observer);

}  // namespace smoothmap
