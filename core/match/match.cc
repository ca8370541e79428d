#include "core/match/match.h"

#include "core/base/parallel.h"
#include "core/init/starts.h"
#include "core/search/face_projection.h"

namespace smoothmap {
namespace {

StatusOr<Both<Side>> PrepareSides(const MatchPlan& plan, const Both<Shape>& shapes) {
  Both<Side> sides = {Side{shapes[kSource], nullptr, {}}, Side{shapes[kTarget], nullptr, {}}};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(sides[side].basis, shapes[side].Basis(plan.basis_size));
    for (const VertexPair& pair : plan.landmarks) sides[side].landmarks.push_back(pair[side]);
    return OkStatus();
  }));
  return sides;
}

MapsOr FirstMaps(const MatchPlan& plan, const Both<Side>& sides) {
  if (plan.functional_map.size() > 0) return FunctionalStart(sides, plan.functional_map);
  if (Both<VertexMap> maps = plan.initial_maps; !maps[kSource].empty() || !maps[kTarget].empty()) {
    for (const size_t side : {kSource, kTarget}) {
      if (maps[side].empty()) maps[side] = InvertMap(maps[1 - side], sides[side].surface());
    }
    return maps;
  }
  if (plan.options.start == Start::kGeodesic) return GeodesicStart(sides, plan.options);
  if (plan.options.start == Start::kSpectral) return SpectralStart(sides, plan.options);
  return SignatureStart(sides, plan.options);
}

}  // namespace

StatusOr<MatchResult> Match(const MatchPlan& plan, const Both<ArtifactCache*>& caches,
                            const MatchObserver& observer) {
  const Both<Shape> shapes = {
      Shape(plan.meshes[kSource]->surface, *caches[kSource], observer.stop),
      Shape(plan.meshes[kTarget]->surface, *caches[kTarget], observer.stop)};
  SM_ASSIGN_OR_RETURN(const Both<Side> sides, PrepareSides(plan, shapes));
  SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(sides, plan.options));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kStart));
  SM_ASSIGN_OR_RETURN(Both<VertexMap> maps, FirstMaps(plan, sides));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kRefine));
  SM_ASSIGN_OR_RETURN(maps, refinement.Run(std::move(maps), observer.on_round));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFinish));
  MatchResult result;
  result.warnings = plan.warnings;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
    const Direction direction = Direction::Leaving(sides, side);
    PointMap map{maps[side], {}};
    if (plan.outputs.precise) {
      const Embedding& embedding = refinement.embedding(side);
      map.points = ProjectOntoFaces(embedding.queries(), embedding.points(), direction.to.surface(),
                                    map.vertices);
    }
    if (plan.outputs.functional_maps) {
      result.functional_maps[side] =
          MomentsOf(direction, map.vertices, plan.options.last_basis_size).cross;
    }
    result.maps[side] = ExportMap(map, *plan.meshes[side], *plan.meshes[1 - side]);
    return OkStatus();
  }));
  return result;
}

}  // namespace smoothmap
