// Chooses the surface that a mesh is solved on: its largest component, another that can stand for
// it, or its hull.
//
//   SM_ASSIGN_OR_RETURN(const RepairedMesh prepared, Prepare(mesh, HullUse::kAuto));
#pragma once

#include "core/surface/repair/repaired_mesh.h"

namespace smoothmap {

// In the order of the proto's enum, less its UNSPECIFIED. A point cloud has a hull in any case.
enum class HullUse { kAuto, kAlways, kNever };

StatusOr<RepairedMesh> Prepare(const Mesh& mesh, HullUse use, const StopCheck& stop = {});

// Prepare in steps, for a caller that keeps MeshCache::Repaired: whether that cannot be the answer,
// by its report alone; if it can, whether it is; and else the answer.
bool NeedsParts(const MeshReport& report, HullUse use);
bool LargestSuffices(const RepairedMesh& largest, HullUse use);
StatusOr<RepairedMesh> PrepareFromParts(const Mesh& mesh, HullUse use, const StopCheck& stop);

}  // namespace smoothmap
