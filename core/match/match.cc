#include "core/match/match.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/hull/landmark_sides.h"
#include "core/init/starts.h"
#include "core/multilevel/level.h"
#include "core/refine/polish.h"
#include "core/search/face_projection.h"
#include "core/trust/landmark_check.h"
#include "core/trust/map_check.h"

namespace smoothmap {
namespace {

// Each mesh goes on to its basis as soon as it has its proxy.
StatusOr<Both<Level>> PrepareLevels(const MatchPlan& plan, const Both<ArtifactCache*>& caches,
                                    const StopCheck& stop) {
  Both<StatusOr<Level>> levels;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
    const Shape full(plan.meshes[side]->surface, *caches[side], stop,
                     plan.meshes[side]->cache_prefix);
    const size_t proxy_vertices = plan.options.proxy_vertices;
    const bool may_split = plan.outputs.precise && proxy_vertices > 0 &&
                           !Level::NeedsProxy(full.size(), proxy_vertices);
    levels[side] = may_split ? Level::SplitTowards(full, plan.meshes[1 - side]->surface.size())
                             : Level::Of(full, proxy_vertices);
    return levels[side].ok() ? levels[side]->shape().Basis(plan.basis_size).status()
                             : levels[side].status();
  }));
  return Both<Level>{*levels[kSource], *levels[kTarget]};
}

StatusOr<Both<Side>> SidesWith(std::span<const VertexPair> landmarks, const MatchPlan& plan,
                               const Both<Level>& levels) {
  Both<Side> sides = {Side{levels[kSource].shape(), nullptr, {}},
                      Side{levels[kTarget].shape(), nullptr, {}}};
  for (const size_t side : {kSource, kTarget}) {
    SM_ASSIGN_OR_RETURN(sides[side].basis, sides[side].shape.Basis(plan.basis_size));
    for (const VertexPair& pair : landmarks)
      sides[side].landmarks.push_back(levels[side].VertexOf(pair[side]));
  }
  return sides;
}

// The Dirichlet energy after a few rounds of the default method.
StatusOr<double> TrialEnergy(const Both<Side>& sides, size_t basis_size) {
  RefineOptions options = RefineOptions::Preset(Method::kOriented);
  options.last_basis_size = std::min<size_t>(basis_size, 25);
  options.first_basis_size = std::min(options.first_basis_size, options.last_basis_size);
  options.rounds_per_size = 3;
  SM_ASSIGN_OR_RETURN(const LandmarkDistances distances, LandmarkDistances::Of(sides));
  SM_ASSIGN_OR_RETURN(Both<VertexMap> maps, GeodesicStart(sides, distances, options));
  SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(sides, options));
  double energy = 0;
  const auto note = [&](const RoundReport& report) {
    energy = report.dirichlet_energy;
    return OkStatus();
  };
  SM_RETURN_IF_ERROR(refinement.Run(std::move(maps), note).status());
  return energy;
}

// Distances cannot tell two touching hands apart, but a map with the hands swapped is twisted.
StatusOr<Both<Side>> SidesOf(const MatchPlan& plan, const Both<Level>& levels) {
  const auto placements = LandmarkPlacements(plan.meshes, plan.landmarks);
  std::vector<double> energies(placements.size(), 0);
  for (size_t p = 0; p < placements.size() && placements.size() > 1; ++p) {
    SM_ASSIGN_OR_RETURN(const Both<Side> sides, SidesWith(placements[p], plan, levels));
    SM_ASSIGN_OR_RETURN(energies[p], TrialEnergy(sides, plan.basis_size));
  }
  return SidesWith(placements[std::ranges::min_element(energies) - energies.begin()], plan, levels);
}

MapsOr FirstMaps(const MatchPlan& plan, const Both<Level>& levels, const Both<Side>& sides,
                 const LandmarkDistances& distances) {
  if (plan.functional_map.size() > 0) return FunctionalStart(sides, plan.functional_map);
  Both<VertexMap> maps = {Restrict(plan.initial_maps[kSource], levels[kSource], levels[kTarget]),
                          Restrict(plan.initial_maps[kTarget], levels[kTarget], levels[kSource])};
  if (!maps[kSource].empty() || !maps[kTarget].empty()) {
    for (const size_t side : {kSource, kTarget}) {
      if (maps[side].empty()) maps[side] = InvertMap(maps[1 - side], sides[side].surface());
    }
    return maps;
  }
  if (plan.options.start == Start::kGeodesic) return GeodesicStart(sides, distances, plan.options);
  if (plan.options.start == Start::kSpectral) return SpectralStart(sides, plan.options);
  return SignatureStart(sides, plan.options);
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

// Warnings, and the confidence and functional maps if they are wanted.
Status Describe(const MatchPlan& plan, const Both<Side>& sides, const LandmarkDistances& distances,
                MatchResult& result) {
  result.warnings = plan.warnings;
  for (const auto& warning : {CheckLandmarks(sides, result.maps, distances, plan.landmark_names),
                              CheckMaps(sides, result.maps)}) {
    if (warning.has_value()) result.warnings.push_back(*warning);
  }
  return ForBoth([&](size_t side) -> Status {
    if (plan.outputs.confidence) {
      SM_ASSIGN_OR_RETURN(result.confidence[side], Confidence(sides, result.maps, distances, side));
    }
    if (plan.outputs.functional_maps) {
      result.functional_maps[side] =
          MomentsOf(Direction::Leaving(sides, side), result.maps[side].vertices,
                    plan.options.last_basis_size)
              .cross;
    }
    return OkStatus();
  });
}

// The result is in the numbering of the levels.
StatusOr<MatchResult> MatchLevels(const MatchPlan& plan, const Both<Level>& levels, bool precise,
                                  const MatchObserver& observer) {
  SM_ASSIGN_OR_RETURN(const Both<Side> sides, SidesOf(plan, levels));
  SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(sides, plan.options));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kStart));
  SM_ASSIGN_OR_RETURN(const LandmarkDistances distances, LandmarkDistances::Of(sides));
  SM_ASSIGN_OR_RETURN(Both<VertexMap> maps, FirstMaps(plan, levels, sides, distances));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kRefine));
  SM_ASSIGN_OR_RETURN(maps, refinement.Run(std::move(maps), observer.on_round));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFinish));
  MatchResult result;
  for (const size_t side : {kSource, kTarget}) result.maps[side].vertices = std::move(maps[side]);
  SM_RETURN_IF_ERROR(Describe(plan, sides, distances, result));
  if (!precise) return result;
  AddPoints(sides, refinement, result.maps);
  SM_RETURN_IF_ERROR(
      PolishOn({sides[kSource].shape, sides[kTarget].shape}, kAfterRounding, result.maps));
  return result;
}

Status FinishOnFullMeshes(const Both<Level>& levels, MatchResult& result) {
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(result.maps[side], Lift(result.maps[side], levels[side], levels[1 - side]));
    result.confidence[side] = levels[side].Interpolate(result.confidence[side]);
    result.proxy_vertices[side] = levels[side].is_proxy() ? levels[side].shape().size() : 0;
    return OkStatus();
  }));
  return PolishOn({levels[kSource].full(), levels[kTarget].full()}, kAfterLifting, result.maps);
}

}  // namespace

StatusOr<MatchResult> Match(const MatchPlan& plan, const Both<ArtifactCache*>& caches,
                            const MatchObserver& observer) {
  SM_ASSIGN_OR_RETURN(const Both<Level> levels, PrepareLevels(plan, caches, observer.stop));
  const bool multilevel = levels[kSource].is_proxy() || levels[kTarget].is_proxy();
  const bool has_hull =
      plan.meshes[kSource]->hull.has_value() || plan.meshes[kTarget]->hull.has_value();
  SM_ASSIGN_OR_RETURN(
      MatchResult result,
      MatchLevels(plan, levels, plan.outputs.precise || multilevel || has_hull, observer));
  if (multilevel) SM_RETURN_IF_ERROR(FinishOnFullMeshes(levels, result));
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    PointMap& map = result.maps[side];
    if (!plan.outputs.precise && !has_hull) map.points = {};
    map = ExportMap(map, *plan.meshes[side], *plan.meshes[1 - side]);
    if (!plan.outputs.precise || plan.meshes[1 - side]->is_cloud()) map.points = {};
    result.confidence[side] = ExportValues(result.confidence[side], *plan.meshes[side]);
  });
  return result;
}

}  // namespace smoothmap
