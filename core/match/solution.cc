#include "core/match/solution.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/match/finish.h"
#include "core/solve/start/starts.h"
#include "core/surface/mesh/face_projection.h"

namespace smoothmap {
namespace {

// Moves each match to the nearest point of the faces around it, in the last round's embedding.
void AddPoints(const Both<Side>& sides, const Refinement& refinement, Both<PointMap>& maps) {
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    const Embedding& embedding = refinement.embedding(side);
    maps[side].points = ProjectOntoFaces(embedding.queries(), embedding.points(),
                                         sides[1 - side].surface(), maps[side].vertices);
  });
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

// The source, unless the fit is only for the sake of glue: then the less fused mesh.
size_t SideToBend(const MatchPlan& plan, const Workspace& work) {
  return plan.fit.has_value() || work.glue_gains[kSource] <= work.glue_gains[kTarget] ? kSource
                                                                                      : kTarget;
}

}  // namespace

StatusOr<FirstMaps> StartOf(const MatchPlan& plan, const Workspace& work) {
  const Both<Level>& levels = work.levels;
  const Both<Side>& sides = work.sides;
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
    const Both<Side>& own = first.on_sketches ? work.sketches->sides : sides;
    SM_ASSIGN_OR_RETURN(const LandmarkDistances distances, LandmarkDistances::Of(own));
    SM_ASSIGN_OR_RETURN(first.maps, GeodesicStart(own, distances, plan.options));
  } else {
    SM_ASSIGN_OR_RETURN(first.maps,
                        (plan.options.start == Start::kSpectral ? SpectralStart : SignatureStart)(
                            sides, plan.options));
  }
  return first;
}

StatusOr<Solution> Solve(const MatchPlan& plan, const Workspace& work, FirstMaps first,
                         const MatchObserver& observer) {
  SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(work.sides, plan.options));
  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kRefine, 0));
  Solution solution;
  Both<PointMap>& maps = solution.maps;
  SM_ASSIGN_OR_RETURN(maps, RunRounds(plan, work, refinement, std::move(first), observer.on_round));
  if (plan.fit.has_value() || work.is_fused()) {
    SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFit, 0));
    SM_ASSIGN_OR_RETURN(solution.fit, FitLevels(plan, work, SideToBend(plan, work),
                                                {maps[kSource].vertices, maps[kTarget].vertices},
                                                observer.on_fit_round));
    maps = solution.fit->MapsBySide();
  } else if (NeedsPoints(plan, work)) {
    AddPoints(work.sides, refinement, maps);
  }
  return solution;
}

}  // namespace smoothmap
