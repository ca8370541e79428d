#include "core/match/match.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/guess/auto_start.h"
#include "core/init/starts.h"
#include "core/match/describe.h"
#include "core/match/workspace.h"
#include "core/refine/polish.h"
#include "core/search/face_projection.h"

namespace smoothmap {
namespace {

struct FirstMaps {
  Both<VertexMap> maps;
  bool on_sketches = false;
};

// For every start but `auto`.
StatusOr<FirstMaps> StartOf(const MatchPlan& plan, const Workspace& work) {
  const auto& [levels, sides, sketches] = work;
  FirstMaps first;
  if (plan.functional_map.size() > 0) {
    SM_ASSIGN_OR_RETURN(first.maps, FunctionalStart(sides, plan.functional_map));
  } else if (plan.has_given_start()) {
    for (const size_t side : {kSource, kTarget})
      first.maps[side] = Restrict(plan.initial_maps[side], levels[side], levels[1 - side]);
    for (const size_t side : {kSource, kTarget}) {
      if (first.maps[side].empty())
        first.maps[side] = InvertMap(first.maps[1 - side], sides[side].surface());
    }
  } else if (plan.options.start == Start::kGeodesic) {
    first.on_sketches = std::ranges::any_of(Schedule(plan.options), &ScheduledRound::on_sketches);
    const Both<Side>& own = first.on_sketches ? sketches->sides : sides;
    SM_ASSIGN_OR_RETURN(const LandmarkDistances distances, LandmarkDistances::Of(own));
    SM_ASSIGN_OR_RETURN(first.maps, GeodesicStart(own, distances, plan.options));
  } else {
    SM_ASSIGN_OR_RETURN(first.maps,
                        (plan.options.start == Start::kSpectral ? SpectralStart : SignatureStart)(
                            sides, plan.options));
  }
  return first;
}

// Moves each match to the nearest point of the faces around it, in the last round's embedding.
void AddPoints(const Both<Side>& sides, const Refinement& refinement, Both<PointMap>& maps) {
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    const Embedding& embedding = refinement.embedding(side);
    maps[side].points = ProjectOntoFaces(embedding.queries(), embedding.points(),
                                         sides[1 - side].surface(), maps[side].vertices);
  });
}

Status PolishOn(const Both<Shape>& shapes, const PolishWeights& weights, Both<PointMap>& maps) {
  Both<const Laplacian*> laplacians{};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(laplacians[side], shapes[side].Stiffness());
    return OkStatus();
  }));
  return Polish({&shapes[kSource].surface(), &shapes[kTarget].surface()}, laplacians, maps, weights,
                shapes[kSource].stop());
}

bool HasHull(const MatchPlan& plan) {
  return plan.meshes[kSource]->hull.has_value() || plan.meshes[kTarget]->hull.has_value();
}

bool HasProxy(const Workspace& work) {
  return work.levels[kSource].is_proxy() || work.levels[kTarget].is_proxy();
}

// The early ones on the sketches. The result is between the levels.
StatusOr<Both<PointMap>> RunRounds(const MatchPlan& plan, const Workspace& work,
                                   Refinement& refinement, FirstMaps first,
                                   const RoundCallback& on_round) {
  const std::vector<ScheduledRound> schedule = Schedule(plan.options);
  const std::span<const ScheduledRound> early(
      schedule.begin(), std::ranges::find(schedule, false, &ScheduledRound::on_sketches));
  Both<VertexMap> maps = std::move(first.maps);
  if (!early.empty()) {
    if (!std::exchange(first.on_sketches, true)) maps = work.sketches->Down(maps);
    SM_ASSIGN_OR_RETURN(Refinement coarse, Refinement::Prepare(work.sketches->sides, plan.options));
    SM_ASSIGN_OR_RETURN(maps, coarse.Run(std::move(maps), early, on_round));
  }
  if (first.on_sketches) maps = work.sketches->Up(maps);
  SM_ASSIGN_OR_RETURN(
      maps, refinement.Run(std::move(maps), std::span(schedule).subspan(early.size()), on_round));
  return Both<PointMap>{PointMap{std::move(maps[kSource]), {}},
                        PointMap{std::move(maps[kTarget]), {}}};
}

// From the last round's vertex maps between the levels, to those that the caller gets.
Status Deliver(const MatchPlan& plan, const Workspace& work, const Refinement& refinement,
               Answer& answer) {
  const Both<Level>& levels = work.levels;
  Both<PointMap>& maps = answer.maps;
  if (plan.outputs.precise || HasProxy(work) || HasHull(plan)) {
    AddPoints(work.sides, refinement, maps);
    SM_RETURN_IF_ERROR(
        PolishOn({levels[kSource].shape(), levels[kTarget].shape()}, kAfterRounding, maps));
  }
  if (HasProxy(work)) {
    SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
      SM_ASSIGN_OR_RETURN(maps[side], Lift(maps[side], levels[side], levels[1 - side]));
      return OkStatus();
    }));
    SM_RETURN_IF_ERROR(
        PolishOn({levels[kSource].full(), levels[kTarget].full()}, kAfterLifting, maps));
  }
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    if (!plan.outputs.precise && !HasHull(plan)) maps[side].points = {};
    maps[side] = ExportMap(maps[side], *plan.meshes[side], *plan.meshes[1 - side]);
    if (!plan.outputs.precise || plan.meshes[1 - side]->is_cloud()) maps[side].points = {};
  });
  SM_ASSIGN_OR_RETURN(answer.implied_landmarks,
                      ImpliedLandmarks(plan, work, maps[kSource].vertices));
  return OkStatus();
}

Status AddRunnerUps(const MatchPlan& plan, const Workspace& work,
                    std::span<const Candidate> candidates, MatchResult& result) {
  for (size_t rank = 1; rank < candidates.size() && rank <= plan.outputs.runner_ups; ++rank) {
    RunnerUp& runner_up = result.runner_ups.emplace_back();
    runner_up.margin = candidates[rank].margin;
    SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(work.sides, plan.options));
    SM_ASSIGN_OR_RETURN(runner_up.maps,
                        RunRounds(plan, work, refinement, {candidates[rank].maps, true}, {}));
    SM_RETURN_IF_ERROR(Deliver(plan, work, refinement, runner_up));
  }
  return OkStatus();
}

}  // namespace

StatusOr<MatchResult> Match(const MatchPlan& plan, const Both<ArtifactCache*>& caches,
                            const MatchObserver& observer) {
  SM_ASSIGN_OR_RETURN(const Workspace work, Workspace::For(plan, caches, observer.stop));
  SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(work.sides, plan.options));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kStart, 0));
  std::vector<Candidate> candidates;
  FirstMaps first;
  if (plan.guesses()) {
    const auto on_progress = [&](double share) { return observer.on_stage(Stage::kStart, share); };
    SM_ASSIGN_OR_RETURN(candidates,
                        AutoStart(work.sketches->sides, plan.options, plan.aligned, on_progress));
    first = {candidates[0].maps, true};
  } else {
    SM_ASSIGN_OR_RETURN(first, StartOf(plan, work));
  }

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kRefine, 0));
  MatchResult result;
  SM_ASSIGN_OR_RETURN(result.maps,
                      RunRounds(plan, work, refinement, std::move(first), observer.on_round));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFinish, 0));
  SM_RETURN_IF_ERROR(Describe(plan, work, candidates, result));
  SM_RETURN_IF_ERROR(Deliver(plan, work, refinement, result));
  SM_RETURN_IF_ERROR(AddRunnerUps(plan, work, candidates, result));
  return result;
}

}  // namespace smoothmap
