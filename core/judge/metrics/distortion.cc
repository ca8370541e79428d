#include "core/judge/metrics/distortion.h"

#include <algorithm>

namespace smoothmap {

Distortion MeasureDistortion(const Surface& from, const Surface& to, const PointMap& map) {
  constexpr double kCollapsedRatio = 1e3;
  const std::vector<Vec3> image = ImagePositions(map, to);
  const std::vector<Vec3> normals = VertexNormals(to.positions, to.faces);
  Distortion result;
  double open_area = 0;
  for (const Face& face : from.faces) {
    const double area = FaceArea(from.positions, face);
    const std::array<Vec3, 3> hats = HatGradients(from.positions, face);
    // For the face's Jacobian J, |J|² = σ₁² + σ₂², and the ratio of areas is σ₁σ₂.
    const double energy = area * ((image[face[1]] - image[face[0]]) * hats[1].transpose() +
                                  (image[face[2]] - image[face[0]]) * hats[2].transpose())
                                     .squaredNorm();
    result.smoothness += energy;
    const Vec3 image_normal = AreaNormal(image, face);
    const double image_area = image_normal.norm() / 2;
    if (image_area * kCollapsedRatio <= energy) {
      result.collapsed += 100 * area;
      continue;
    }
    open_area += area;
    result.conformal += area * std::max(0.0, energy / image_area - 2);
    Vec3 outward = Vec3::Zero();
    for (const uint32_t vertex : face) outward += normals[map.vertices[vertex]];
    if (image_normal.dot(outward) < 0) result.flipped += 100 * area;
  }
  if (open_area > 0) result.conformal /= open_area;
  return result;
}

double Coverage(const Surface& to, std::span<const uint32_t> map) {
  std::vector<bool> hit(to.size(), false);
  for (const uint32_t vertex : map) hit[vertex] = true;
  double covered = 0;
  for (size_t j = 0; j < to.size(); ++j) covered += hit[j] ? to.mass[j] : 0;
  return 100 * covered;
}

}  // namespace smoothmap
