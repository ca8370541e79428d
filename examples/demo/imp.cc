#include "examples/demo/imp.h"

#include <cmath>

#include "examples/creatures/surface_nets.h"

namespace smoothmap {
namespace {

constexpr double kImpsSoftness = 0.015;

// A rounded cone on the left side, or in the middle.
struct Lump {
  Vec3 from;
  Vec3 to;
  double from_radius;
  double to_radius;
  Vec3 colour;

  double DistanceTo(const Vec3& place) const {
    const Vec3 left(std::abs(place.x()), place.y(), place.z());
    const double along =
        std::clamp((left - from).dot(to - from) / (to - from).squaredNorm(), 0.0, 1.0);
    return (left - from - along * (to - from)).norm() - std::lerp(from_radius, to_radius, along);
  }
};

std::vector<Lump> ImpsLumps() {
  const Vec3 skin(0.16, 0.52, 0.42);
  const Vec3 shorts(0.85, 0.25, 0.05);
  const Vec3 pale(0.95, 0.8, 0.45);
  return {{{0, -0.24, 0}, {0, 0.04, 0}, 0.23, 0.14, skin},               // trunk
          {{0, -0.22, 0.09}, {0, -0.12, 0.08}, 0.17, 0.15, pale},        // belly
          {{0, 0.47, 0.03}, {0.07, 0.47, 0.03}, 0.28, 0.28, skin},       // head
          {{0, 0.4, 0.28}, {0, 0.39, 0.35}, 0.05, 0.045, shorts},        // nose
          {{0.22, 0.64, 0}, {0.36, 0.86, -0.02}, 0.09, 0.025, pale},     // horn
          {{0.12, 0.07, 0}, {0.56, -0.08, 0.02}, 0.05, 0.038, skin},     // arm
          {{0.58, -0.09, 0.02}, {0.66, -0.12, 0.03}, 0.06, 0.07, pale},  // hand
          {{0.135, -0.38, 0}, {0.18, -0.52, 0}, 0.085, 0.07, shorts},    // thigh
          {{0.18, -0.52, 0}, {0.2, -0.76, 0}, 0.055, 0.05, skin},        // shin
          {{0.2, -0.79, 0}, {0.23, -0.78, 0.17}, 0.06, 0.075, shorts},   // foot
          {{0, -0.3, -0.2}, {0, -0.3, -0.46}, 0.05, 0.03, skin}};        // tail
}

double PullOf(const Lump& lump, const Vec3& place) {
  return std::exp(-lump.DistanceTo(place) / kImpsSoftness);
}

// The eyes and the smile are painted on.
Vec3 ImpsColour(std::span<const Lump> lumps, const Vec3& place) {
  Eigen::Vector4d sum = Eigen::Vector4d::Zero();
  for (const Lump& lump : lumps)
    sum += std::pow(PullOf(lump, place), 3) * lump.colour.homogeneous();
  Vec3 colour = sum.hnormalized();
  const auto paint = [&](double inside, const Vec3& paint_colour) {
    if (place.z() > 0.1)
      colour += std::clamp(0.5 + inside / 0.012, 0.0, 1.0) * (paint_colour - colour);
  };
  const double x = std::abs(place.x());
  paint(0.088 - std::hypot(x - 0.135, place.y() - 0.51), Vec3::Ones());
  paint(0.045 - std::hypot(x - 0.12, place.y() - 0.5), Vec3::Constant(0.01));
  paint(std::min(0.014 - std::abs(place.y() - 0.285 - 2 * x * x), 0.14 - x), Vec3::Constant(0.01));
  return colour;
}

}  // namespace

Scene MakeImp() {
  const std::vector<Lump> lumps = ImpsLumps();
  const auto distance = [&](const Vec3& place) {
    double sum = 0;
    for (const Lump& lump : lumps) sum += PullOf(lump, place);
    return -kImpsSoftness * std::log(sum);
  };
  Geometry body = ToGeometry(SurfaceNets(distance, 0.016, Eigen::Matrix3d::Identity()).ToMesh());
  Attribute& colours = body.attributes[kVertexColours] = {3, {}, {}};
  for (size_t i = 0; i < body.vertex_count(); ++i)
    std::ranges::copy(ImpsColour(lumps, body.Position(i)), std::back_inserter(colours.values));
  return SceneOf(std::move(body));
}

}  // namespace smoothmap
