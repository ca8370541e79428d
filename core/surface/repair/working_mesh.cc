#include "core/surface/repair/working_mesh.h"

#include <algorithm>

namespace smoothmap {

Frame Frame::Around(const Mesh& mesh, std::span<const uint32_t> vertices) {
  Eigen::AlignedBox3d box;
  for (const size_t vertex : vertices) box.extend(Vec3(&mesh.positions[3 * vertex]));
  return {box.center(), std::max(box.sizes().maxCoeff() / 2, 1e-150)};
}

std::vector<Vec3> Frame::Positions(const Mesh& mesh) const {
  std::vector<Vec3> positions(mesh.vertex_count());
  for (size_t i = 0; i < positions.size(); ++i)
    positions[i] = (Vec3(&mesh.positions[3 * i]) - centre) / half_width;
  return positions;
}

void Frame::Compose(Surface& surface) const {
  surface.origin = centre + half_width * surface.origin;
  surface.scale *= half_width;
}

}  // namespace smoothmap
