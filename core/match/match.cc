#include "core/match/match.h"

#include "core/base/parallel.h"
#include "core/init/starts.h"
#include "core/refine/polish.h"
#include "core/search/face_projection.h"
#include "core/trust/landmark_check.h"
#include "core/trust/map_check.h"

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

MapsOr FirstMaps(const MatchPlan& plan, const Both<Side>& sides,
                 const LandmarkDistances& distances) {
  if (plan.functional_map.size() > 0) return FunctionalStart(sides, plan.functional_map);
  if (Both<VertexMap> maps = plan.initial_maps; !maps[kSource].empty() || !maps[kTarget].empty()) {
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

// Warnings, and the confidence and functional maps if they are wanted.
Status Describe(const MatchPlan& plan, const Both<Side>& sides, const LandmarkDistances& distances,
                MatchResult& result) {
  result.warnings = plan.warnings;
  for (const auto& warning :
       {CheckLandmarks(sides, result.maps, distances), CheckMaps(sides, result.maps)}) {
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

// The result is in the numbering of `shapes`.
StatusOr<MatchResult> MatchShapes(const MatchPlan& plan, const Both<Shape>& shapes,
                                  const MatchObserver& observer) {
  SM_ASSIGN_OR_RETURN(const Both<Side> sides, PrepareSides(plan, shapes));
  SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(sides, plan.options));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kStart));
  SM_ASSIGN_OR_RETURN(const LandmarkDistances distances, LandmarkDistances::Of(sides));
  SM_ASSIGN_OR_RETURN(Both<VertexMap> maps, FirstMaps(plan, sides, distances));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kRefine));
  SM_ASSIGN_OR_RETURN(maps, refinement.Run(std::move(maps), observer.on_round));

  SM_RETURN_IF_ERROR(observer.on_stage(Stage::kFinish));
  MatchResult result;
  for (const size_t side : {kSource, kTarget}) result.maps[side].vertices = std::move(maps[side]);
  SM_RETURN_IF_ERROR(Describe(plan, sides, distances, result));
  if (plan.outputs.precise) AddPoints(sides, refinement, result.maps);
  return result;
}

}  // namespace

StatusOr<MatchResult> Match(const MatchPlan& plan, const Both<ArtifactCache*>& caches,
                            const MatchObserver& observer) {
  const Both<const Surface*> surfaces = {&plan.meshes[kSource]->surface,
                                         &plan.meshes[kTarget]->surface};
  const Both<Shape> shapes = {Shape(*surfaces[kSource], *caches[kSource], observer.stop),
                              Shape(*surfaces[kTarget], *caches[kTarget], observer.stop)};
  SM_ASSIGN_OR_RETURN(MatchResult result, MatchShapes(plan, shapes, observer));
  if (plan.outputs.precise) SM_RETURN_IF_ERROR(Polish(surfaces, result.maps, observer.stop));
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    result.maps[side] = ExportMap(result.maps[side], *plan.meshes[side], *plan.meshes[1 - side]);
    result.confidence[side] = ExportValues(result.confidence[side], *plan.meshes[side]);
  });
  return result;
}

}  // namespace smoothmap
