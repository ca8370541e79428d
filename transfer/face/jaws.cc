#include "transfer/face/jaws.h"

#include <algorithm>

#include "transfer/face/membrane.h"

namespace smoothmap {
namespace {

// The plane between the jaws goes through the lips, along the mouth, and through what it holds.
class Bite {
 public:
  Bite(const Sheet& sheet, const Organ& mouth) : sheet_(sheet), width_(mouth.aperture.width) {
    const Aperture& lips = mouth.aperture;
    const Aperture::ByStation<Vec3> midline = lips.Midline(sheet.positions);
    origin_.setZero();
    for (size_t s = Aperture::kMiddle / 2; s <= 3 * Aperture::kMiddle / 2; ++s)
      origin_ += midline[s] / (Aperture::kMiddle + 1);
    // Each part counts alike, so that single teeth outweigh a deep throat.
    Vec3 back = -0.2 * width_ * lips.out;
    if (!mouth.lining.empty()) back += sheet.CentreOf(mouth.lining) - origin_;
    for (const uint32_t part : mouth.contents)
      back += sheet.CentreOf(sheet.part_vertices[part]) - origin_;
    normal_ = (midline.back() - midline.front()).cross(back).normalized();
    if (normal_.dot(lips.up) < 0) normal_ = -normal_;
  }

  // From -1, surely of the upper jaw, to 1.
  double ByHeight(uint32_t vertex) const {
    return std::clamp((origin_ - sheet_.positions[vertex]).dot(normal_) / (0.2 * width_), -1.0,
                      1.0);
  }

  // A tongue rises above the plane and front teeth overlap, but they face the other jaw.
  double ByHeightAndFacing(uint32_t vertex) const {
    Vec3 normal = Vec3::Zero();
    for (const uint32_t face : sheet_.faces_around[vertex])
      normal += AreaNormal(sheet_.positions, sheet_.faces[face]);
    const double facing = normal.normalized().dot(normal_);
    return ByHeight(vertex) + (facing > 0 ? 1.0 : 0.5) * facing;
  }

 private:
  const Sheet& sheet_;
  double width_;
  Vec3 origin_;
  Vec3 normal_;
};

// None for a part that is in both jaws, as gums that meet in the throat are.
std::optional<double> ShareOfAWholePart(const Sheet& sheet, const Bite& bite, uint32_t part) {
  constexpr double kSubstantial = 0.12;
  const auto mean = [&](const auto& value) {
    return sheet.RoughMean(sheet.part_vertices[part], value);
  };
  if (mean([&](uint32_t i) { return bite.ByHeight(i) > 0.5 ? 1 : 0; }) > kSubstantial &&
      mean([&](uint32_t i) { return bite.ByHeight(i) < -0.5 ? 1 : 0; }) > kSubstantial)
    return std::nullopt;
  return mean([&](uint32_t i) { return bite.ByHeight(i); }) > 0 ? 1 : 0;
}

// Those of the vertices `open` that are within `reach` of a change of sign.
std::vector<uint32_t> NearTheDivide(const Visage& visage, std::vector<uint32_t> open,
                                    std::span<const double> evidence, double reach) {
  const Sheet& sheet = visage.sheet();
  std::vector<Sheet::Reached> seeds;
  for (const uint32_t i : open) {
    for (const uint32_t face : sheet.faces_around[i]) {
      for (const uint32_t j : sheet.faces[face]) {
        if (evidence[i] * evidence[j] > 0 || evidence[i] == evidence[j]) continue;
        const double share = evidence[i] / (evidence[i] - evidence[j]);
        // Loose gums give way over a shorter stretch than a cheek, since they hold teeth.
        const double start = visage.RoleOf(sheet.part[i]) == Visage::Role::kSkin ? 0 : 0.6 * reach;
        seeds.push_back({i, start + share * (sheet.positions[i] - sheet.positions[j]).norm()});
      }
    }
  }
  std::vector<bool> is_near(sheet.size(), false);
  const auto toll = [&](uint32_t face) { return visage.IsSkin(face) ? INFINITY : 1; };
  for (const Sheet::Reached& near : sheet.Spread(std::move(seeds), reach, toll))
    is_near[near.vertex] = near.distance < reach;
  std::erase_if(open, [&](uint32_t i) { return !is_near[i]; });
  return open;
}

}  // namespace

StatusOr<std::vector<double>> LowerJawShares(const Visage& visage, const Organ& mouth,
                                             const StopCheck& stop) {
  constexpr double kSmoothing = 0.15;  // in widths
  constexpr double kCheek = 0.3;
  const Sheet& sheet = visage.sheet();
  const Bite bite(sheet, mouth);
  std::vector<double> shares(sheet.size(), 0);
  std::vector<uint32_t> open = mouth.lining;
  for (const uint32_t part : mouth.contents) {
    const std::optional<double> whole = ShareOfAWholePart(sheet, bite, part);
    for (const uint32_t i : sheet.part_vertices[part]) {
      shares[i] = whole.value_or(0);
      if (!whole.has_value()) open.push_back(i);
    }
  }
  // Evidence, from -1 to 1, is smoothed; far from where its sign changes, that gives the jaw.
  SM_ASSIGN_OR_RETURN(const Membrane smoother,
                      Membrane::Of(sheet, open, stop, kSmoothing * mouth.aperture.width));
  for (const uint32_t i : open) shares[i] = bite.ByHeightAndFacing(i);
  for (const uint32_t i : smoother.held()) shares[i] = bite.ByHeight(i);
  for (const size_t b : {kUpper, kLower}) {
    const Aperture::Bank& bank = mouth.aperture.banks[b];
    for (size_t k = 0; k < bank.vertices.size(); ++k) {
      shares[bank.vertices[k]] =
          (b == kLower ? 1 : -1) * SmoothStep(0, 0.2, std::min(bank.shares[k], 1 - bank.shares[k]));
    }
  }
  smoother.Relax(shares, 1);
  std::vector<uint32_t> unsure = NearTheDivide(visage, open, shares, kCheek * mouth.aperture.width);
  for (const uint32_t i : smoother.held()) shares[i] = (1 + shares[i]) / 2;
  for (const uint32_t i : open) shares[i] = shares[i] > 0 ? 1 : 0;
  SM_ASSIGN_OR_RETURN(const Membrane filler, Membrane::Of(sheet, std::move(unsure), stop));
  filler.Relax(shares, 1);
  return shares;
}

}  // namespace smoothmap
