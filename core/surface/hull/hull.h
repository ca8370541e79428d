// One outer surface for a mesh of many parts, or for a point cloud. docs/parts.md has the steps.
#pragma once

#include "core/surface/hull/parts.h"
#include "core/surface/repair/repaired_mesh.h"

namespace smoothmap {

// Around `parts`, which are some or all of `cleaned`, which comes from `mesh`.
StatusOr<RepairedMesh> HullOfParts(const Mesh& mesh, WorkingMesh cleaned, const Parts& parts,
                                   Doubts doubts, const StopCheck& stop);

StatusOr<RepairedMesh> HullOfCloud(const Mesh& cloud, const StopCheck& stop);

}  // namespace smoothmap
