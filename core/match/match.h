// The core's front door: two repaired meshes and a request in, maps in the caller's numbering out.
//
//   SM_ASSIGN_OR_RETURN(const MatchPlan plan, PlanMatch({&source, &target}, request));
//   SM_ASSIGN_OR_RETURN(const MatchResult result, Match(plan, caches, observer));
#pragma once

#include <functional>

#include "core/match/plan.h"
#include "core/solve/fit/fit.h"
#include "core/solve/refine/refine.h"

namespace smoothmap {

// The stages after the first, which fetches bases and factors.
enum class Stage { kStart, kRefine, kFit, kFinish };

// The callbacks run on the caller's thread, and an error from any ends the run with it.
struct MatchObserver {
  std::function<Status(Stage, double)> on_stage = [](Stage /*stage*/, double /*share_done*/) {
    return OkStatus();
  };
  RoundCallback on_round;  // without it, no round is measured
  FitCallback on_fit_round = [](const FitReport& /*report*/) { return OkStatus(); };
  StopCheck stop;
};

struct Answer {
  Both<PointMap> maps;
  // The source's tips and where the map takes them; none if there were no sketches.
  std::vector<VertexPair> implied_landmarks;
};

struct RunnerUp : Answer {
  double margin;  // its cost over the winner's
};

struct MatchResult : Answer {
  std::optional<double> margin;  // that of the first runner-up, whether or not it was asked for
  std::vector<RunnerUp> runner_ups;
  Both<std::vector<float>> confidence;
  Both<std::vector<bool>> matched;  // after a fit
  std::vector<Vec3> positions;      // the fitted source, in the target's coordinates
  Both<Eigen::MatrixXd> functional_maps;
  std::vector<Warning> warnings;
  Both<std::vector<uint32_t>> glue;  // a few of the vertices where each mesh was opened
  Both<size_t> proxy_vertices{};     // 0 for a mesh that was solved as it is
};

StatusOr<MatchResult> Match(MatchPlan plan, const Both<ArtifactCache*>& caches,
                            const MatchObserver& observer);

}  // namespace smoothmap
