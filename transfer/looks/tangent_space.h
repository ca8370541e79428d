#pragma once

#include "transfer/looks/painted_triangles.h"

namespace smoothmap {

// The frames in which a normal map is read. glTF prescribes those of MikkTSpace (Mikkelsen 2008),
// which viewers, engines and Blender compute alike.
class TangentSpace {
 public:
  // Of the flat view, which must have faces. Where it has no normals, they are smooth.
  TangentSpace(const Asset& asset, absl::FunctionRef<UvTriangle(size_t)> uvs_of,
               const StopCheck& stop);

  // Its columns are the image's right and up, and the normal, as a shader blends them: not quite of
  // unit length.
  Eigen::Matrix3d At(size_t triangle, const Vec3& weights) const;
  // Of unit length.
  Vec3 NormalAt(size_t triangle, const Vec3& weights) const {
    return At(triangle, weights).col(2).normalized();
  }

  // Makes the asset's meshes, which must be unshared, shade in these frames. Those without normals
  // get them, and any tangents become these. Only the `triangles` count.
  void ImposeOn(Asset& asset, std::span<const uint32_t> triangles, Notes& notes) const;

 private:
  struct Corner {
    Eigen::Vector3f normal;
    Eigen::Vector3f tangent;
    float side;  // the image's up is side · normal × tangent
  };

  std::vector<Corner> corners_;
};

}  // namespace smoothmap
