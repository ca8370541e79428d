#pragma once

#include <functional>
#include <vector>

#include "core/numeric/dense/geometry.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

struct IsoSurface {
  std::vector<Vec3> positions;
  std::vector<Face> faces;

  Mesh ToMesh() const;
};

// Meshes the zero set of a signed distance inside [-1, 1]³, by surface nets (Gibson 1998) on a
// grid of `spacing` that is turned by `grid_turn`.
IsoSurface SurfaceNets(const std::function<double(const Vec3&)>& distance, double spacing,
                       const Eigen::Matrix3d& grid_turn);

}  // namespace smoothmap
