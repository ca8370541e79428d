#include "core/match/match.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/match/describe.h"
#include "core/match/describe_fit.h"
#include "core/match/fit_result.h"
#include "core/match/workspace.h"
#include "core/solve/motion/riders.h"
#include "core/solve/refine/polish.h"
#include "core/solve/start/auto_start.h"
#include "core/solve/start/starts.h"
#include "core/surface/mesh/face_projection.h"

namespace smoothmap {
namespace {

struct FirstMaps {
  Both<VertexMap> maps;
  bool on_sketches = false;
};

// For every start but `auto`.
StatusOr<FirstMaps> StartOf(const MatchPlan& plan, const Workspace& work) {
  const auto& [levels, sides, landmarks, sketches, twins, screened] = work;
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

bool NeedsPoints(const MatchPlan& plan, const Workspace& work) {
  return plan.outputs.precise || HasProxy(work) || HasHull(plan);
}

// The vertices of a hull that the caller's map is read from.
std::vector<bool> AroundFeet(const RepairedMesh& hull) {
  std::vector<bool> is_read(hull.surface.size(), false);
  for (const FacePoint& foot : hull.followed) {
    for (const uint32_t vertex : hull.surface.faces[foot.face]) is_read[vertex] = true;
  }
  return is_read;
}

// From maps between the levels, to maps between the full surfaces.
Status FinishMaps(const MatchPlan& plan, const Workspace& work, Both<PointMap>& maps) {
  const Both<Level>& levels = work.levels;
  if (NeedsPoints(plan, work)) {
    SM_RETURN_IF_ERROR(
        Polish({levels[kSource].shape(), levels[kTarget].shape()}, kAfterRounding, maps));
  }
  if (!HasProxy(work)) return OkStatus();
  const Both<bool> polished = {!HasLightHull(plan, kSource), !HasLightHull(plan, kTarget)};
  const bool all_count = polished[kSource] || polished[kTarget];
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    const std::vector<bool> wanted =
        all_count ? std::vector<bool>() : AroundFeet(*plan.meshes[side]);
    SM_ASSIGN_OR_RETURN(maps[side], Lift(maps[side], levels[side], levels[1 - side], wanted));
    return OkStatus();
  }));
  return Polish({levels[kSource].full(), levels[kTarget].full()}, kAfterLifting, maps, polished);
}

// From maps between the full surfaces, to those that the caller gets.
Status Deliver(const MatchPlan& plan, const Workspace& work, Answer& answer) {
  Both<PointMap>& maps = answer.maps;
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    if (!plan.outputs.precise && !HasHull(plan)) maps[side].points = {};
    maps[side] = ExportMap(maps[side], *plan.meshes[side], *plan.meshes[1 - side]);
    if (!plan.outputs.precise || plan.meshes[1 - side]->is_cloud()) maps[side].points = {};
  });
  SM_ASSIGN_OR_RETURN(answer.implied_landmarks,
                      ImpliedLandmarks(plan, work, maps[kSource].vertices));
  return OkStatus();
}

// Bends the source, from maps between the levels, which it replaces by the fit's.
StatusOr<LevelFit> FitWholes(const MatchPlan& plan, const Workspace& work, Both<PointMap>& maps,
                             const FitCallback& on_round) {
  SM_ASSIGN_OR_RETURN(
      LevelFit fit,
      FitLevels(plan, work, kSource, {maps[kSource].vertices, maps[kTarget].vertices}, on_round));
  maps = fit.MapsBySide();
  return fit;
}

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
    Both<PointMap>& maps = runner_up.maps;
    SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(work.sides, plan.options));
    SM_ASSIGN_OR_RETURN(maps, RunRounds(plan, work, refinement, {candidates[rank].maps, true}, {}));
    if (plan.fit.has_value()) {
      SM_RETURN_IF_ERROR(FitWholes(plan, work, maps, MatchObserver().on_fit_round).status());
    } else if (NeedsPoints(plan, work)) {
      AddPoints(work.sides, refinement, maps);
    }
    SM_RETURN_IF_ERROR(FinishMaps(plan, work, maps));
    SM_RETURN_IF_ERROR(Deliver(plan, work, runner_up));
  }
  return OkStatus();
}

Status MatchWholes(const MatchPlan& plan, const Workspace& work, const MatchObserver& observer,
                   MatchResult& result) {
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
  SM_ASSIGN_OR_RETURN(result.maps,
                      RunRounds(plan, work, refinement, std::move(first), observer.on_round));
  std::optional<LevelFit> fit;
  if (plan.fit.has_value()) {
    SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFit, 0));
    SM_ASSIGN_OR_RETURN(fit, FitWholes(plan, work, result.maps, observer.on_fit_round));
  }

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFinish, 0));
  SM_RETURN_IF_ERROR(Describe(plan, work, candidates, result));
  if (!fit.has_value() && NeedsPoints(plan, work)) AddPoints(work.sides, refinement, result.maps);
  SM_RETURN_IF_ERROR(FinishMaps(plan, work, result.maps));
  if (fit.has_value()) {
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
  SM_ASSIGN_OR_RETURN(Workspace work, Workspace::For(plan, caches, observer.stop));
  MatchResult result;
  result.warnings = plan.warnings;
  if (plan.fit.has_value()) {
    SM_ASSIGN_OR_RETURN(const std::optional<Warning> dropped, ScreenForFit(plan, work));
    if (dropped.has_value()) result.warnings.push_back(*dropped);
  }
  for (const size_t side : {kSource, kTarget})
    result.proxy_vertices[side] = work.levels[side].is_proxy() ? work.sides[side].size() : 0;
  SM_RETURN_IF_ERROR((plan.is_partial() ? MatchPart : MatchWholes)(plan, work, observer, result));
  return result;
}

}  // namespace smoothmap
