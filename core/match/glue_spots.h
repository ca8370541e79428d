// Where a mesh is fused, as a few of the caller's vertices.
#pragma once

#include "core/surface/glue/opening.h"

namespace smoothmap {

std::vector<uint32_t> GlueSpots(const Opening& opening, const RepairedMesh& mesh);

// As a match with the default options would find them; none unless it seems fused.
StatusOr<std::vector<uint32_t>> FindGlueSpots(const RepairedMesh& mesh, ArtifactCache& cache,
                                              const StopCheck& stop);

}  // namespace smoothmap
