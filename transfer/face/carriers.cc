#include "transfer/face/carriers.h"

#include <algorithm>

#include "core/numeric/dense/similarity.h"

namespace smoothmap {
namespace {

using Witnesses = std::vector<Carriers::Witness>;

double WeightOf(const Witnesses& witnesses) {
  double sum = 0;
  for (const Carriers::Witness& witness : witnesses) sum += witness.weight;
  return sum;
}

// A few hundred, whose weights sum to 1.
Witnesses Thinned(const Witnesses& all) {
  constexpr double kMost = 300;
  const double total = WeightOf(all);
  Witnesses kept;
  double pending = 0;
  for (const auto& [vertex, weight] : all) {
    pending += weight / total;
    if (pending * kMost >= 1) kept.push_back({vertex, std::exchange(pending, 0)});
  }
  return kept;
}

// The skull is seen in the skin around an eye or above a mouth, and the lower jaw in the chin.
Both<Witnesses> InTheSkin(const Visage& visage, const Organ& organ) {
  const Aperture& aperture = organ.aperture;
  Both<Witnesses> witnesses;
  for (const Sheet::Reached& near : visage.OverSkin(aperture.Vertices(), 2.5 * aperture.width)) {
    const double distance = near.distance / aperture.width;
    const Vec3 place = aperture.Local(visage.sheet().positions[near.vertex]);
    const Carriers::Witness witness{near.vertex, visage.sheet().mass[near.vertex]};
    const bool is_below = organ.kind == Organ::kMouth && place.y() < 0;
    // A muzzle, whose lips are long, may end within a width.
    const double say = distance > 0.4 ? 1 : 1e-3 * distance;
    if (!is_below) witnesses[kUpper].push_back({witness.vertex, say * witness.weight});
    if (is_below && distance < 1.1 && std::abs(place.x()) < 0.5 && place.z() > -0.8)
      witnesses[kLower].push_back({witness.vertex, say * witness.weight});
  }
  return witnesses;
}

Both<Witnesses> Inside(const Visage& visage, const Organ& organ, const Interior& interior,
                       Visage::Role role) {
  const Sheet& sheet = visage.sheet();
  Both<Witnesses> witnesses;
  for (const auto& [vertex, lower, softness] : interior.members()) {
    if (visage.RoleOf(sheet.part[vertex]) != role || std::abs(lower - 0.5) < 0.49) continue;
    const double depth =
        organ.kind == Organ::kEye ? 0 : organ.aperture.Local(sheet.positions[vertex]).norm();
    witnesses[lower > 0.5 ? kLower : kUpper].push_back(
        {vertex, sheet.mass[vertex] * std::pow(1 - softness, 4) * std::exp(-4 * depth * depth)});
  }
  return witnesses;
}

// Reweighted, so that a minority such as a tongue has next to no say.
Eigen::Affine3d SteadyFit(const Sheet& sheet, const Witnesses& witnesses,
                          std::span<const Vec3> offsets, double width, double fair_share) {
  constexpr double kStill = 0.01;  // in widths
  MovedPoints samples;
  double still = 0;
  for (const auto& [vertex, weight] : witnesses) {
    samples.push_back({sheet.positions[vertex], sheet.positions[vertex] + offsets[vertex], weight});
    still += offsets[vertex].norm() < kStill * width ? weight : 0;
  }
  Eigen::Affine3d fit = Eigen::Affine3d::Identity();
  for (int round = 0; round < 8 && still < fair_share && !samples.empty(); ++round) {
    fit = FitSimilarity(samples, Eigen::Matrix3d::Identity(), 0.01 * width);
    for (size_t k = 0; k < samples.size(); ++k) {
      const double miss = (fit * samples[k].rest - samples[k].image).norm() / width;
      samples[k].weight = witnesses[k].weight / (miss + kStill);
    }
  }
  return fit;
}

}  // namespace

Carriers::Carriers(const Visage& visage, const Organ& organ, const Interior* interior)
    : witnesses_(InTheSkin(visage, organ)), width_(organ.aperture.width) {
  constexpr double kLeastArea = 0.02;  // in square widths
  for (const Visage::Role role : {Visage::Role::kSkin, Visage::Role::kContents}) {
    if (interior == nullptr || (organ.kind == Organ::kEye && role == Visage::Role::kSkin)) continue;
    const Both<Witnesses> inside = Inside(visage, organ, *interior, role);
    for (const size_t carrier : {kUpper, kLower}) {
      if (WeightOf(inside[carrier]) > kLeastArea * width_ * width_)
        witnesses_[carrier] = inside[carrier];
    }
  }
  for (Witnesses& witnesses : witnesses_) witnesses = Thinned(witnesses);
}

Both<Eigen::Affine3d> Carriers::Fit(const Sheet& sheet, std::span<const Vec3> offsets) const {
  Eigen::Affine3d upper = SteadyFit(sheet, witnesses_[kUpper], offsets, width_, 0.1);
  // Skin also slides over a skull that is still, but not all of it alike.
  double unexplained = 0;
  for (const auto& [vertex, weight] : witnesses_[kUpper]) {
    const Vec3 offset = upper * sheet.positions[vertex] - sheet.positions[vertex];
    unexplained += weight * (2 * (offsets[vertex] - offset).norm() - offset.norm());
  }
  if (unexplained > 0) upper.setIdentity();
  if (witnesses_[kLower].empty()) return {upper, upper};
  const Eigen::Affine3d lower = SteadyFit(sheet, witnesses_[kLower], offsets, width_, 0.3);
  // Only a shape that resizes the whole head resizes a jaw or an eyeball.
  Eigen::Vector4d sum = Eigen::Vector4d::Zero();
  for (const auto& [vertex, weight] : witnesses_[kLower])
    sum += weight * sheet.positions[vertex].homogeneous();
  const Eigen::Translation3d centre(sum.hnormalized());
  const double change = upper.linear().col(0).norm() / lower.linear().col(0).norm();
  if (!std::isfinite(change) || change == 1) return {upper, lower};
  return {upper, lower * centre * Eigen::Scaling(change) * centre.inverse()};
}

}  // namespace smoothmap
