#pragma once

#include <absl/functional/function_ref.h>

#include "asset/scene/pose.h"

namespace smoothmap {

// What happens to a vertex, and to the space around it, in the scene.
struct VertexMove {
  Eigen::Affine3d motion = Eigen::Affine3d::Identity();
  Eigen::Matrix3d turn = Eigen::Matrix3d::Identity();  // of its normal and tangent
};

// Rewrites a geometry that was placed by `before` so that, placed by `after`, each vertex has made
// its move. Normals, tangents and morph targets follow.
void Reshape(Geometry& geometry, const Placement& before, const Placement& after,
             absl::FunctionRef<VertexMove(size_t)> move_of);

// The same, for a geometry that is to be shown as it was.
void Reshape(Geometry& geometry, const Placement& before, const Placement& after);

}  // namespace smoothmap
