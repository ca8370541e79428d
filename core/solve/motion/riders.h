#pragma once

#include <span>
#include <vector>

#include "core/surface/repair/repaired_mesh.h"
#include "core/surface/shape/shape.h"

namespace smoothmap {

// A place for each of the caller's vertices, from one for each of the surface's. Layers keep their
// depth; a small loose part, such as an eyeball, keeps its shape and goes with the skin around it.
StatusOr<std::vector<Vec3>> RideOn(const Mesh& mesh, const RepairedMesh& repaired,
                                   const Shape& shape, std::span<const Vec3> surface_places);

}  // namespace smoothmap
