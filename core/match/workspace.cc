#include "core/match/workspace.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/solve/fit/exposure.h"
#include "core/solve/start/landmark_sides.h"
#include "core/solve/start/starts.h"
#include "core/solve/start/symmetry.h"
#include "core/solve/start/tips.h"
#include "core/solve/start/trial.h"

namespace smoothmap {
namespace {

StatusOr<Level> LevelOf(const MatchPlan& plan, const Shape& full, size_t side) {
  RefineOptions options = plan.options;
  if (plan.is_partial()) options.proxy_ratio *= 1.5;  // it costs less than a basis would
  if (HasLightHull(plan, side))
    return Level::For(*plan.meshes[side], full, options.proxy_vertices, options.proxy_ratio);
  const bool may_split =
      (plan.outputs.precise || plan.fit.has_value()) && options.proxy_vertices > 0 &&
      !Level::NeedsProxy(full.size(), options.proxy_vertices, options.proxy_ratio);
  return may_split ? Level::SplitTowards(full, plan.meshes[1 - side]->surface.size())
                   : Level::Of(full, options.proxy_vertices, options.proxy_ratio);
}

size_t SketchBasisSize(const RefineOptions& options) {
  size_t size = Trial::kBasisSize;
  for (const ScheduledRound& round : Schedule(options))
    size = std::max(size, round.on_sketches ? round.basis_size : 0);
  return size;
}

// All that a match will ask of one mesh, beside its basis.
Status AddFeatures(const MatchPlan& plan, bool sketched, Side& side,
                   std::optional<Sketch>& sketch) {
  if (!sketched && plan.options.band_weight == 0 && !plan.outputs.confidence &&
      !plan.fit.has_value())
    return OkStatus();
  SM_ASSIGN_OR_RETURN(side.curvature, CurvatureOf(side.shape));
  if (!sketched) return OkStatus();
  SM_ASSIGN_OR_RETURN(sketch, Sketch::Of(side.shape, SketchBasisSize(plan.options)));
  SM_RETURN_IF_ERROR(Tips::Of(sketch->side.shape).status());
  return plan.guesses() ? Symmetry::Of(sketch->side).status() : OkStatus();
}

// Distances cannot tell two touching hands apart, but a map with the hands swapped is twisted.
Status SetBestLandmarks(std::span<const std::vector<VertexPair>> placements, Workspace& work) {
  std::vector<double> costs(placements.size(), 0);
  for (size_t p = 0; p < placements.size() && placements.size() > 1; ++p) {
    work.SetLandmarks(placements[p]);
    const Both<Side>& sides = work.sketches->sides;
    SM_ASSIGN_OR_RETURN(const LandmarkDistances distances, LandmarkDistances::Of(sides));
    SM_ASSIGN_OR_RETURN(Both<VertexMap> maps, GeodesicStart(sides, distances, {}));
    Trial trial(sides, std::move(maps));
    SM_RETURN_IF_ERROR(trial.Advance(1));
    costs[p] = trial.cost();
  }
  work.SetLandmarks(placements[std::ranges::min_element(costs) - costs.begin()]);
  return OkStatus();
}

}  // namespace

bool HasLightHull(const MatchPlan& plan, size_t side) {
  return !plan.is_partial() &&
         Level::IsHullOfFewVertices(*plan.meshes[side], plan.options.proxy_vertices,
                                    plan.options.proxy_ratio);
}

Both<VertexMap> Workspace::Sketches::Down(const Both<VertexMap>& maps) const {
  return {Restrict(maps[kSource], levels[kSource], levels[kTarget]),
          Restrict(maps[kTarget], levels[kTarget], levels[kSource])};
}

Both<VertexMap> Workspace::Sketches::Up(const Both<VertexMap>& maps) const {
  return {Spread(maps[kSource], levels[kSource], levels[kTarget]),
          Spread(maps[kTarget], levels[kTarget], levels[kSource])};
}

StatusOr<Workspace> Workspace::For(const MatchPlan& plan, const Both<ArtifactCache*>& caches,
                                   const StopCheck& stop) {
  auto placements = LandmarkPlacements(plan.meshes, plan.landmarks);
  if (plan.is_partial()) placements = {plan.landmarks};
  const bool sketched = !plan.is_partial() && (plan.options.method == Method::kOriented ||
                                               plan.guesses() || placements.size() > 1);
  Both<std::optional<Level>> levels;
  Both<std::optional<Side>> sides;
  Both<std::optional<Sketch>> sketches;
  // Each mesh goes on to its basis as soon as it has its proxy.
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    const RepairedMesh& mesh = *plan.meshes[side];
    SM_ASSIGN_OR_RETURN(
        levels[side],
        LevelOf(plan, Shape(mesh.surface, *caches[side], stop, mesh.cache_prefix), side));
    Side& own = sides[side].emplace(Side{levels[side]->shape(), nullptr, {}});
    if (plan.is_partial()) return OkStatus();
    SM_RETURN_IF_ERROR(own.shape.Analysis().status());  // or one task would wait for the other
    return ForBoth([&](size_t task) -> Status {
      if (task == 0) return AddFeatures(plan, sketched, own, sketches[side]);
      SM_ASSIGN_OR_RETURN(own.basis, own.shape.Basis(plan.basis_size));
      return plan.fit.has_value() ? Exposure::Of(own.shape).status() : OkStatus();
    });
  }));
  Workspace work{
      {*levels[kSource], *levels[kTarget]}, {*sides[kSource], *sides[kTarget]}, {}, std::nullopt};
  if (sketched)
    work.sketches = Sketches{{sketches[kSource]->level, sketches[kTarget]->level},
                             {sketches[kSource]->side, sketches[kTarget]->side}};
  SM_RETURN_IF_ERROR(SetBestLandmarks(placements, work));
  return work;
}

void Workspace::SetLandmarks(std::vector<VertexPair> pairs) {
  landmarks = std::move(pairs);
  for (const size_t side : {kSource, kTarget}) {
    std::vector<uint32_t>& own = sides[side].landmarks = {};
    for (const VertexPair& pair : landmarks) own.push_back(levels[side].VertexOf(pair[side]));
    if (!sketches.has_value()) continue;
    for (uint32_t& vertex : sketches->sides[side].landmarks = own)
      vertex = sketches->levels[side].VertexOf(vertex);
  }
}

}  // namespace smoothmap
