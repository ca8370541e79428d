#pragma once

#include <vector>

#include "core/surface/proxy/level.h"
#include "core/surface/repair/repaired_mesh.h"
#include "core/surface/shape/shape.h"

namespace smoothmap {

// How a map carries the source and the space around it, for each of the caller's vertices.
struct SurfaceMotion {
  // Laid onto the target. Loose parts keep their offset from the surface.
  std::vector<Vec3> places;
  // A rotation times a scale, fitted to the map's Jacobian over about 3% of the mesh's size.
  std::vector<Eigen::Matrix3d> similarities;

  // `images` are the points of the target that the vertices are mapped to; or for those that follow
  // the surface, their feet. `shape` is that of the repaired surface.
  static StatusOr<SurfaceMotion> Of(const Mesh& mesh, const RepairedMesh& repaired,
                                    const Shape& shape, std::vector<Vec3> images);

  // For a mesh whose every vertex already has its place.
  static StatusOr<SurfaceMotion> To(const Mesh& mesh, const RepairedMesh& repaired,
                                    const Shape& shape, std::vector<Vec3> places);

  // The rotation that takes the shading normals at each vertex to the target's. Unlike the
  // similarity, it follows the smallest features.
  std::vector<Eigen::Matrix3d> Turns(const RepairedMesh& repaired) const;
};

// A proxy, which holds any smooth field. As a rule, a match has made the same one.
StatusOr<Level> LevelForSmoothFields(const RepairedMesh& repaired, const Shape& shape);

}  // namespace smoothmap
