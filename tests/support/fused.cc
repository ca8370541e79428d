#include "tests/support/fused.h"

#include <cmath>

#include "examples/creatures/surface_nets.h"

namespace smoothmap::test {
namespace {

constexpr double kForearmRadius = 0.042;

double FromRod(const Vec3& place, const Vec3& start, const Vec3& end, double radius) {
  const Vec3 axis = end - start;
  const double along = std::clamp((place - start).dot(axis) / axis.squaredNorm(), 0.0, 1.0);
  return (place - start - along * axis).norm() - radius;
}

Mesh ZeroSetOf(const std::function<double(const Vec3&)>& distance, double spacing) {
  const Eigen::AngleAxisd askew(0.3, Vec3(1, 2, 3).normalized());
  return SurfaceNets(distance, spacing, askew.matrix()).ToMesh();
}

}  // namespace

Mesh Manikin::Scanned(double spacing) const {
  return ZeroSetOf(
      [&](const Vec3& place) {
        const Vec3 half(std::abs(place.x()), place.y(), place.z());
        const Manikin arm = place.x() > 0 ? *this : Spread();
        return std::min({FromRod(place, {0, 0, 0}, {0, 0.38, 0}, 0.13),
                         FromRod(place, {0, 0.5, 0}, {0, 0.62, 0}, 0.05),
                         FromRod(place, {0, 0.68, 0}, {0, 0.66, 0.04}, 0.09),
                         FromRod(half, {0.1, 0.44, 0}, arm.elbow, 0.05),
                         FromRod(half, arm.elbow, arm.hand, kForearmRadius),
                         FromRod(half, {0.07, -0.05, 0}, {0.2, -0.75, 0}, 0.06),
                         FromRod(half, {0.2, -0.77, 0}, {0.2, -0.77, 0.14}, 0.045)});
      },
      spacing);
}

bool Manikin::IsOnForearm(const Vec3& place) const {
  return FromRod(place, elbow, hand, kForearmRadius) < 0.004;
}

Mesh Mug(double height, double handle_thickness) {
  return ZeroSetOf(
      [&](const Vec3& place) {
        const double radius = std::hypot(place.x(), place.z());
        const double outside = std::max(radius - 0.4, std::abs(place.y()) - height / 2);
        const double handle =
            std::hypot(std::hypot(place.x() - 0.4, place.y() - 0.08) - 0.26, place.z()) -
            handle_thickness / 2;
        const double hollow = std::max(radius - 0.32, 0.08 - height / 2 - place.y());
        return std::max(std::min(outside, handle), -hollow);
      },
      0.03);
}

Mesh Lattice(int cells) {
  const double period = 1.0 / cells;
  return ZeroSetOf(
      [&](const Vec3& place) {
        const Vec3 off = place - period * (place / period).array().round().matrix();
        const double rods = std::sqrt(off.squaredNorm() - off.cwiseAbs2().maxCoeff()) - period / 4;
        return std::max(rods, place.cwiseAbs().maxCoeff() - 0.5 - period / 4);
      },
      period / 6);
}

}  // namespace smoothmap::test
