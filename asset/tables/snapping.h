#pragma once

#include <map>
#include <vector>

#include "core/base/status.h"
#include "core/numeric/search/point_index.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

// From positions to the vertices of one of a pair's meshes.
class VertexSnapper {
 public:
  VertexSnapper(const Mesh& mesh, size_t side);

  double Distance(const Vec3& position) const;

  // Fails for a position that is far off the mesh.
  StatusOr<uint32_t> Nearest(const Vec3& position) const;
  // The nearest that no earlier, other position took, so that two landmarks in one face stay two.
  StatusOr<uint32_t> NearestFree(const Vec3& position);

 private:
  bool IsOnALargeFace(const Vec3& position) const;

  size_t side_;
  std::vector<uint32_t> vertices_;  // those in faces
  std::vector<Vec3> points_;
  PointIndex index_;
  double reach_;
  std::vector<std::array<Vec3, 3>> large_faces_;  // whose middle may be out of their corners' reach
  std::map<uint32_t, Vec3> taken_;
};

}  // namespace smoothmap
