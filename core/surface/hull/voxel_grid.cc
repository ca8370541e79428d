#include "core/surface/hull/voxel_grid.h"

#include <algorithm>
#include <cmath>

namespace smoothmap {

void VoxelGrid::DrawTriangle(const std::array<Vec3, 3>& corners) {
  constexpr double kSlack = 1e-9;  // so that no line slips between two triangles
  const Vec3 normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
  const Vec3 low = corners[0].cwiseMin(corners[1]).cwiseMin(corners[2]);
  const Vec3 high = corners[0].cwiseMax(corners[1]).cwiseMax(corners[2]);
  for (int w = 0; w < 3; ++w) {  // the lines run along w, in rows of one v
    const int u = (w + 1) % 3;
    const int v = (w + 2) % 3;
    if (normal[w] == 0) continue;
    Vec3 point;
    for (point[v] = std::ceil(low[v]); point[v] <= high[v]; ++point[v]) {
      double left = high[u];
      double right = low[u];
      for (size_t c = 0; c < 3; ++c) {
        const Vec3& a = corners[c];
        const Vec3& b = corners[(c + 1) % 3];
        if (a[v] == b[v] || (a[v] - point[v]) * (b[v] - point[v]) > 0) continue;
        const double crossing = std::lerp(a[u], b[u], (point[v] - a[v]) / (b[v] - a[v]));
        left = std::min(left, crossing);
        right = std::max(right, crossing);
      }
      for (point[u] = std::ceil(left - kSlack); point[u] <= right + kSlack; ++point[u]) {
        point[w] = corners[0][w];
        const double depth = point[w] - normal.dot(point - corners[0]) / normal[w];
        point[w] = std::clamp(depth, low[w], high[w]) + 0.5;
        Set(point.cast<int>());
      }
    }
  }
}

Status VoxelGrid::DrawFaces(std::span<const Vec3> positions, std::span<const Face> faces,
                            const Eigen::Affine3d& to_grid, const StopCheck& stop) {
  for (size_t f = 0; f < faces.size(); ++f) {
    if (f % 1024 == 0) SM_RETURN_IF_ERROR(CheckStop(stop));
    const auto& [a, b, c] = faces[f];
    DrawTriangle({to_grid * positions[a], to_grid * positions[b], to_grid * positions[c]});
  }
  return OkStatus();
}

void VoxelGrid::DrawLine(const Vec3& from, const Vec3& to) {
  const int steps = 1 + static_cast<int>((to - from).norm());
  for (int step = 0; step <= steps; ++step) {
    const Voxel first = (from + (to - from) * step / steps).cast<int>();
    for (int corner = 0; corner < 8; ++corner)
      Set(first + Voxel(corner % 2, corner / 2 % 2, corner / 4));
  }
}

}  // namespace smoothmap
