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

Status AddBasis(const MatchPlan& plan, Side& side) {
  SM_ASSIGN_OR_RETURN(side.basis, side.shape.Basis(plan.basis_size));
  return plan.fit.has_value() ? Exposure::Of(side.shape).status() : OkStatus();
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

// One mesh on one of its levels.
struct Half {
  Level level;
  Side side;
  std::optional<Sketch> sketch;
  const Opening* opening;

  static StatusOr<Half> On(const MatchPlan& plan, const Level& level, const Opening* opening,
                           bool sketched, bool with_basis) {
    Half half{level, {level.shape(), nullptr, {}}, std::nullopt, opening};
    if (plan.is_partial()) return half;
    SM_RETURN_IF_ERROR(level.shape().Analysis().status());  // or one task would wait for the other
    SM_RETURN_IF_ERROR(ForBoth([&](size_t task) {
      if (task == 0) return AddFeatures(plan, sketched, half.side, half.sketch);
      return with_basis ? AddBasis(plan, half.side) : OkStatus();
    }));
    return half;
  }
};

// As it is, and then with each kind of opening that finds glue.
StatusOr<std::vector<Half>> HalvesOf(const MatchPlan& plan, const Level& level, bool sketched) {
  SM_ASSIGN_OR_RETURN(const Opening* first, plan.may_open ? Opening::Of(level, 0) : nullptr);
  std::vector<std::optional<Half>> made(first == nullptr ? 1 : 1 + Opening::kKinds);
  SM_RETURN_IF_ERROR(ForEachTask(made.size(), [&](size_t k) -> Status {
    SM_ASSIGN_OR_RETURN(const Opening* opening, k > 0 ? Opening::Of(level, k - 1) : nullptr);
    if (k > 0 && opening == nullptr) return OkStatus();
    SM_ASSIGN_OR_RETURN(made[k], Half::On(plan, k > 0 ? opening->LevelFrom(level) : level, opening,
                                          sketched, first == nullptr));
    return OkStatus();
  }));
  std::vector<Half> halves;
  for (std::optional<Half>& half : made) {
    if (half.has_value()) halves.push_back(*std::move(half));
  }
  return halves;
}

Workspace Joined(const Half& source, const Half& target) {
  Workspace work{{source.level, target.level}, {source.side, target.side}, {}, std::nullopt};
  work.openings = {source.opening, target.opening};
  if (source.sketch.has_value() && target.sketch.has_value()) {
    work.sketches = Workspace::Sketches{{source.sketch->level, target.sketch->level},
                                        {source.sketch->side, target.sketch->side}};
  }
  return work;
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

StatusOr<std::vector<Workspace>> Workspace::For(const MatchPlan& plan,
                                                const Both<ArtifactCache*>& caches,
                                                const StopCheck& stop) {
  auto placements = LandmarkPlacements(plan.meshes, plan.landmarks);
  if (plan.is_partial()) placements = {plan.landmarks};
  const bool sketched = !plan.is_partial() && (plan.options.method == Method::kOriented ||
                                               plan.guesses() || placements.size() > 1);
  Both<std::vector<Half>> halves;
  Both<size_t> proxy_vertices{};
  Both<double> glue_gains{};
  // Each mesh goes on to its basis as soon as it has its proxy.
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    const RepairedMesh& mesh = *plan.meshes[side];
    SM_ASSIGN_OR_RETURN(
        const Level level,
        LevelOf(plan, Shape(mesh.surface, *caches[side], stop, mesh.cache_prefix), side));
    proxy_vertices[side] = level.is_proxy() ? level.shape().size() : 0;
    SM_ASSIGN_OR_RETURN(halves[side], HalvesOf(plan, level, sketched));
    if (halves[side].size() > 1) glue_gains[side] = halves[side][1].opening->gain;
    return OkStatus();
  }));
  std::vector<Workspace> all;
  for (size_t k = 0; k < std::max(halves[kSource].size(), halves[kTarget].size()); ++k) {
    const auto half = [&](size_t side) {
      return halves[side][std::min(k, halves[side].size() - 1)];
    };
    Workspace& work = all.emplace_back(Joined(half(kSource), half(kTarget)));
    work.proxy_vertices = proxy_vertices;
    work.glue_gains = glue_gains;
    SM_RETURN_IF_ERROR(SetBestLandmarks(placements, work));
  }
  return all;
}

Status Workspace::AddBases(const MatchPlan& plan) {
  return ForBoth([&](size_t side) { return AddBasis(plan, sides[side]); });
}

Both<VertexMap> Workspace::Adopt(const Workspace& other, const Both<VertexMap>& maps) const {
  Both<VertexMap> adopted;
  for (const size_t side : {kSource, kTarget}) {
    for (uint32_t i = 0; i < sketches->sides[side].size(); ++i) {
      const uint32_t image = maps[side][other.SketchVertexOf(side, FullVertexOf(side, i))];
      adopted[side].push_back(SketchVertexOf(1 - side, other.FullVertexOf(1 - side, image)));
    }
  }
  return adopted;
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
