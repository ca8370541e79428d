#include "core/match/match.h"

#include "core/match/contest.h"
#include "core/match/describe.h"
#include "core/match/describe_fit.h"
#include "core/match/finish.h"
#include "core/match/fit_result.h"
#include "core/solve/motion/riders.h"

namespace smoothmap {
namespace {

Status AddPositions(const MatchPlan& plan, const Workspace& work, const Draped& source,
                    MatchResult& result) {
  std::vector<Vec3> places;
  places.reserve(source.positions.size());
  for (const Vec3& position : source.positions)
    places.push_back(plan.meshes[kTarget]->surface.ToGiven(position));
  SM_ASSIGN_OR_RETURN(result.positions, RideOn(*plan.outputs.positions_of, *plan.meshes[kSource],
                                               work.levels[kSource].full(), places));
  return OkStatus();
}

Status AddRunnerUps(const MatchPlan& plan, const Workspace& work,
                    std::span<const Candidate> candidates, MatchResult& result) {
  for (size_t rank = 1; rank < candidates.size() && rank <= plan.outputs.runner_ups; ++rank) {
    RunnerUp& runner_up = result.runner_ups.emplace_back();
    runner_up.margin = candidates[rank].margin;
    SM_ASSIGN_OR_RETURN(Solution solution,
                        Solve(plan, work, {candidates[rank].maps, true}, MatchObserver()));
    runner_up.maps = std::move(solution.maps);
    SM_RETURN_IF_ERROR(FinishMaps(plan, work, runner_up.maps));
    SM_RETURN_IF_ERROR(Deliver(plan, work, runner_up));
  }
  return OkStatus();
}

Status MatchWholes(const MatchPlan& plan, std::span<Workspace> workspaces,
                   const MatchObserver& observer, MatchResult& result) {
  SM_ASSIGN_OR_RETURN(Winner winner, FindWinner(plan, workspaces, observer));
  const Workspace& work = *winner.work;
  const std::vector<Candidate>& candidates = winner.candidates;
  const std::optional<LevelFit>& fit = winner.solution.fit;
  result.maps = std::move(winner.solution.maps);

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFinish, 0));
  SM_RETURN_IF_ERROR(Describe(plan, work, workspaces[0], candidates, result));
  SM_RETURN_IF_ERROR(FinishMaps(plan, work, result.maps));
  if (plan.fit.has_value() && fit.has_value()) {
    const auto matched = MatchedVertices(plan, work, *fit, result.maps, nullptr);
    DescribeFit(plan, work, *fit, matched, result);
    if (plan.outputs.positions_of != nullptr) {
      SM_ASSIGN_OR_RETURN(const Draped draped, Drape(plan, work, *fit));
      SM_RETURN_IF_ERROR(AddPositions(plan, work, draped, result));
    }
  }
  SM_RETURN_IF_ERROR(Deliver(plan, work, result));
  return AddRunnerUps(plan, work, candidates, result);
}

// Bending the whole gives the better maps. The positions of a partial source take a second fit.
Status MatchPart(const MatchPlan& plan, const Workspace& work, const MatchObserver& observer,
                 MatchResult& result) {
  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFit, 0));
  std::vector<size_t> bent = {plan.fit->partial == kSource ? kTarget : kSource};
  if (bent[0] == kTarget && plan.outputs.positions_of != nullptr) bent.push_back(kSource);
  std::vector<LevelFit> fits;
  for (const size_t side : bent) {
    const auto on_round = [&](const FitReport& report) {
      return observer.on_fit_round({report.round + fits.size() * report.round_count,
                                    bent.size() * report.round_count, report.changed_matches});
    };
    SM_ASSIGN_OR_RETURN(LevelFit fit, FitLevels(plan, work, side, {}, on_round));
    fits.push_back(std::move(fit));
  }

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFinish, 0));
  SM_ASSIGN_OR_RETURN(Draped draped, Drape(plan, work, fits[0]));
  result.maps = MapsOfDraped(work, fits[0], draped);
  const auto matched = MatchedVertices(plan, work, fits[0], result.maps, &draped);
  DescribeFit(plan, work, fits[0], matched, result);
  if (fits.size() > 1) {
    SM_ASSIGN_OR_RETURN(draped, Drape(plan, work, fits[1]));
  }
  if (plan.outputs.positions_of != nullptr)
    SM_RETURN_IF_ERROR(AddPositions(plan, work, draped, result));
  return Deliver(plan, work, result);
}

}  // namespace

StatusOr<MatchResult> Match(MatchPlan plan, const Both<ArtifactCache*>& caches,
                            const MatchObserver& observer) {
  SM_ASSIGN_OR_RETURN(std::vector<Workspace> workspaces,
                      Workspace::For(plan, caches, observer.stop));
  MatchResult result;
  result.warnings = plan.warnings;
  result.proxy_vertices = workspaces[0].proxy_vertices;
  if (plan.fit.has_value()) {
    SM_ASSIGN_OR_RETURN(const std::optional<Warning> dropped, ScreenForFit(plan, workspaces));
    if (dropped.has_value()) result.warnings.push_back(*dropped);
  }
  SM_RETURN_IF_ERROR(plan.is_partial() ? MatchPart(plan, workspaces[0], observer, result)
                                       : MatchWholes(plan, workspaces, observer, result));
  return result;
}

}  // namespace smoothmap
