#include "core/match/contest.h"

#include <algorithm>

#include "core/judge/metrics/distortion.h"
#include "core/solve/start/trial.h"

namespace smoothmap {
namespace {

constexpr double kCloseCall = 1.1;  // a ratio of costs

// The candidates on one workspace.
struct Heat {
  Workspace* work;
  std::vector<Candidate> candidates;
};

struct Finalist {
  const Heat* heat;
  size_t rank;

  const Both<VertexMap>& maps() const { return heat->candidates[rank].maps; }
  // Penalties only order the candidates of a heat, since glue changes what is symmetric.
  double cost() const { return heat->candidates[0].cost * heat->candidates[rank].margin; }
};

StatusOr<std::vector<Candidate>> TryTheStart(const MatchPlan& plan, const Workspace& work) {
  SM_ASSIGN_OR_RETURN(const FirstMaps first, StartOf(plan, work));
  Trial trial(work.sketches->sides,
              first.on_sketches ? first.maps : work.sketches->Down(first.maps));
  SM_RETURN_IF_ERROR(trial.Advance(1));
  return std::vector<Candidate>{{trial.maps(), trial.cost()}};
}

// Whether the map takes the two sides of some glue far apart. That of a true handle, which the
// other mesh has too, it keeps together.
bool PartsTheGlue(const Workspace& work, const Both<VertexMap>& maps) {
  constexpr double kFar = 0.2;
  constexpr double kLeastLength = 0.02;
  double length = 0;
  for (const size_t side : {kSource, kTarget}) {
    if (work.openings[side] == nullptr) continue;
    const std::vector<Vec3>& places = work.sketches->sides[1 - side].surface().positions;
    const auto image = [&](uint32_t vertex) {
      return places[maps[side][work.SketchVertexOf(side, vertex)]];
    };
    for (const auto& [ends, width, jump] : work.openings[side]->seams)
      length += (image(ends[0]) - image(ends[1])).norm() > kFar ? width : 0;
  }
  return length > kLeastLength;
}

StatusOr<std::vector<Heat>> RunHeats(const MatchPlan& plan, std::span<Workspace> workspaces,
                                     const MatchObserver& observer) {
  constexpr size_t kManyPairings = 256;
  std::vector<Heat> heats;
  for (Workspace& work : workspaces) {
    const auto on_progress = [&](double share) {
      return observer.on_stage(Stage::kStart, (static_cast<double>(heats.size()) + share) /
                                                  static_cast<double>(workspaces.size()));
    };
    Guessing guessing{.aligned = plan.aligned};
    for (const Heat& earlier : heats)
      guessing.hints.push_back(work.Adopt(*earlier.work, earlier.candidates[0].maps));
    SM_ASSIGN_OR_RETURN(std::vector<Candidate> candidates,
                        plan.guesses()
                            ? AutoStart(work.sketches->sides, plan.options, guessing, on_progress)
                            : TryTheStart(plan, work));
    // Where no glue is to blame for a close call, the right guess may be missing.
    if (!work.is_fused() && candidates.size() > 1 && candidates[1].margin < kCloseCall) {
      guessing.tip_pairings = kManyPairings;
      for (Candidate& candidate : candidates) guessing.hints.push_back(std::move(candidate.maps));
      SM_ASSIGN_OR_RETURN(candidates, AutoStart(work.sketches->sides, plan.options, guessing,
                                                [&](double) { return on_progress(1); }));
    }
    const bool is_a_fold = work.is_opened() && !PartsTheGlue(work, candidates[0].maps);
    heats.push_back({&work, std::move(candidates)});
    if (is_a_fold) break;  // and a wider opening would only cut more folds
  }
  return heats;
}

// The cheapest, and those close to it that are other maps; the heats' winners go first.
std::vector<Finalist> FinalistsOf(std::span<const Heat> heats) {
  constexpr size_t kMost = 3;
  constexpr double kLeastGap = 0.03;
  std::vector<Finalist> entries;
  for (const Heat& heat : heats) {
    for (size_t rank = 0; rank < heat.candidates.size(); ++rank) {
      if (!heat.work->is_opened() || PartsTheGlue(*heat.work, heat.candidates[rank].maps))
        entries.push_back({&heat, rank});
    }
  }
  std::ranges::stable_sort(entries, {}, &Finalist::cost);
  const double most = kCloseCall * entries[0].cost();
  std::erase_if(entries, [&](const Finalist& entry) { return entry.cost() > most; });
  std::stable_partition(entries.begin() + 1, entries.end(),
                        [](const Finalist& entry) { return entry.rank == 0; });
  std::vector<Finalist> finalists;
  for (const Finalist& entry : entries) {
    if (finalists.size() == kMost) break;
    const Workspace& work = *entry.heat->work;
    const auto is_other = [&](const Finalist& earlier) {
      return MeanGap(work.sketches->sides, entry.maps(),
                     work.Adopt(*earlier.heat->work, earlier.maps())) > kLeastGap;
    };
    if (std::ranges::all_of(finalists, is_other)) finalists.push_back(entry);
  }
  return finalists;
}

// Once it is fitted, the right map has the finer features agree, and reaches more vertices.
StatusOr<double> FullCost(const MatchPlan& plan, const Finalist& finalist,
                          const Solution& solution) {
  const Workspace& work = *finalist.heat->work;
  Both<VertexMap> maps = {solution.maps[kSource].vertices, solution.maps[kTarget].vertices};
  if (!solution.fit.has_value()) {
    SM_ASSIGN_OR_RETURN(const LevelFit fit, FitLevels(plan, work, kSource, std::move(maps),
                                                      MatchObserver().on_fit_round));
    maps = {fit.fitted.maps[kTemplate].vertices, fit.fitted.maps[kScan].vertices};
  }
  const double coverage = Coverage(work.sides[kTarget].surface(), maps[kSource]) +
                          Coverage(work.sides[kSource].surface(), maps[kTarget]);
  constexpr double kForRims = 0.92;  // which add misfit to any map
  return finalist.cost() * (work.is_opened() ? kForRims : 1) * MeanBandMisfit(work.sides, maps) /
         std::pow(coverage, 3);
}

// With the finalist first. One that has overtaken others leaves them a margin of 1.
std::vector<Candidate> RankedUnder(const Finalist& finalist) {
  std::vector<Candidate> candidates = finalist.heat->candidates;
  const double own = candidates[finalist.rank].margin;
  for (Candidate& candidate : candidates) candidate.margin = std::max(1.0, candidate.margin / own);
  const auto place = candidates.begin() + finalist.rank;
  std::rotate(candidates.begin(), place, place + 1);
  return candidates;
}

StatusOr<Winner> SolveFromTheStart(const MatchPlan& plan, const Workspace& work,
                                   const MatchObserver& observer) {
  SM_ASSIGN_OR_RETURN(FirstMaps first, StartOf(plan, work));
  SM_ASSIGN_OR_RETURN(Solution solution, Solve(plan, work, std::move(first), observer));
  return Winner{&work, {}, std::move(solution)};
}

StatusOr<Winner> SolveFor(const MatchPlan& plan, const Finalist& finalist,
                          const MatchObserver& observer) {
  Workspace& work = *finalist.heat->work;
  if (work.is_fused()) SM_RETURN_IF_ERROR(work.AddBases(plan));
  if (!plan.guesses()) return SolveFromTheStart(plan, work, observer);
  SM_ASSIGN_OR_RETURN(Solution solution, Solve(plan, work, {finalist.maps(), true}, observer));
  return Winner{&work, RankedUnder(finalist), std::move(solution)};
}

}  // namespace

StatusOr<Winner> FindWinner(const MatchPlan& plan, std::span<Workspace> workspaces,
                            const MatchObserver& observer) {
  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kStart, 0));
  if (!plan.guesses() && workspaces.size() == 1)
    return SolveFromTheStart(plan, workspaces[0], observer);
  SM_ASSIGN_OR_RETURN(const std::vector<Heat> heats, RunHeats(plan, workspaces, observer));
  const std::vector<Finalist> finalists = FinalistsOf(heats);
  SM_ASSIGN_OR_RETURN(Winner winner, SolveFor(plan, finalists[0], observer));
  if (finalists.size() == 1 || plan.options.rounds_per_size == 0) return winner;
  SM_ASSIGN_OR_RETURN(double least, FullCost(plan, finalists[0], winner.solution));
  for (const Finalist& finalist : std::span(finalists).subspan(1)) {
    SM_ASSIGN_OR_RETURN(Winner rival, SolveFor(plan, finalist, {}));
    SM_ASSIGN_OR_RETURN(const double cost, FullCost(plan, finalist, rival.solution));
    if (cost < least) winner = std::move(rival);
    least = std::min(least, cost);
  }
  return winner;
}

}  // namespace smoothmap
