#include "core/solve/fit/exposure.h"

#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/solve/fit/height_kernel.h"

namespace smoothmap {
namespace {

constexpr int kPixels = 384;
constexpr size_t kViews = 48;

// Evenly over the sphere, by the golden angle.
Vec3 ViewDirection(size_t view) {
  const double z = 1 - (2 * static_cast<double>(view) + 1) / kViews;
  const double angle = 2.39996 * static_cast<double>(view);
  return {std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z};
}

std::vector<bool> SeenFrom(const Vec3& direction, const Surface& surface, double radius) {
  Eigen::Matrix3d axes;
  axes << direction.unitOrthogonal(), direction.cross(direction.unitOrthogonal()), direction;
  axes *= (kPixels / 2.0 - 2) / radius;
  std::vector<Eigen::Vector3f> pixels(surface.size());
  for (size_t i = 0; i < pixels.size(); ++i)
    pixels[i] = ((axes.transpose() * surface.positions[i]).array() + kPixels / 2.0).cast<float>();
  FloatMatrix heights(kPixels, kPixels);
  DrawHeights(pixels, surface.faces, heights);

  std::vector<bool> seen(pixels.size());
  for (size_t i = 0; i < seen.size(); ++i) {
    const Eigen::Vector3i nearest = (pixels[i].array() + 0.5F).cast<int>();
    seen[i] = pixels[i].z() > heights(nearest.y(), nearest.x()) - 1.5F;
  }
  return seen;
}

StatusOr<Exposure> ComputeExposure(const Shape& shape) {
  const Surface& surface = shape.surface();
  double radius = 0;
  for (const Vec3& position : surface.positions) radius = std::max(radius, position.norm());
  std::vector<std::vector<bool>> seen(kViews);
  ForEachBlock(kViews, 1, [&](size_t view, size_t /*end*/) {
    if (!Stopped(shape.stop())) seen[view] = SeenFrom(ViewDirection(view), surface, radius);
  });
  SM_RETURN_IF_ERROR(CheckStop(shape.stop()));

  Exposure exposure{VertexNormals(surface.positions, surface.faces),
                    std::vector<float>(surface.size(), 0), std::vector<bool>(surface.size())};
  for (size_t view = 0; view < kViews; ++view) {
    const Vec3 direction = ViewDirection(view) * 4 / kViews;  // the cosine has the mean 1/4
    for (size_t i = 0; i < surface.size(); ++i) {
      if (seen[view][i])
        exposure.openness[i] +=
            static_cast<float>(std::max(direction.dot(exposure.normals[i]), 0.0));
    }
  }
  for (uint32_t i = 0; i < surface.size(); ++i) exposure.border[i] = IsOnBorder(surface, i);
  return exposure;
}

}  // namespace

StatusOr<const Exposure*> Exposure::Of(const Shape& shape) {
  return shape.Keep<Exposure>(ArtifactKind::kGeometry, "exposure",
                              [&] { return ComputeExposure(shape); });
}

bool IsOnBorder(const Surface& surface, uint32_t vertex) {
  return surface.neighbours[vertex].size() > surface.faces_around[vertex].size();
}

}  // namespace smoothmap
