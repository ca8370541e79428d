#include "core/match/glue_spots.h"

#include "core/solve/options/options.h"

namespace smoothmap {

std::vector<uint32_t> GlueSpots(const Opening& opening, const RepairedMesh& mesh) {
  std::vector<uint32_t> spots = opening.Spots(mesh.surface);
  for (uint32_t& vertex : spots) vertex = mesh.surface.given_vertex[vertex];
  return spots;
}

StatusOr<std::vector<uint32_t>> FindGlueSpots(const RepairedMesh& mesh, ArtifactCache& cache,
                                              const StopCheck& stop) {
  const RefineOptions options = RefineOptions::Preset(Method::kOriented);
  const StatusOr<Level> level =
      Level::For(mesh, Shape(mesh.surface, cache, stop, mesh.cache_prefix), options.proxy_vertices,
                 options.proxy_ratio);
  if (absl::IsInvalidArgument(level.status())) return std::vector<uint32_t>();  // it falls apart
  SM_RETURN_IF_ERROR(level.status());
  SM_ASSIGN_OR_RETURN(const Opening* opening, Opening::Of(*level, 0));
  return opening == nullptr ? std::vector<uint32_t>() : GlueSpots(*opening, mesh);
}

}  // namespace smoothmap
