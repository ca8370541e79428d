#include "transfer/face/countenance.h"

#include <algorithm>

#include "core/surface/mesh/connectivity.h"

namespace smoothmap {
namespace {

struct Trio {
  std::array<const Aperture*, 3> organs;  // in the order of the landmarks
  Eigen::Affine3d to_spans;
  double cost;
};

std::optional<Trio> TrioOf(const Sheet& sheet, const Aperture& right, const Aperture& left,
                           const Aperture& mouth) {
  const Vec3 middle = (right.centre + left.centre) / 2;
  const double span = (left.centre - right.centre).norm();
  const Vec3 x = (left.centre - right.centre) / span;
  const Vec3 z = x.cross(middle - mouth.centre).normalized();
  Eigen::Matrix3d axes;
  axes << x, z.cross(x), z;
  Trio trio{{&right, &left, &mouth},
            Eigen::Affine3d(axes.transpose() / span) * Eigen::Translation3d(-middle),
            0};
  for (const Aperture* organ : trio.organs) {
    if (organ->rim.patch != mouth.rim.patch || !(organ->out.dot(z) > 0.3) ||
        std::abs(organ->up.dot(x)) > 0.6)
      return std::nullopt;
  }
  // Each with its usual value, and the factor by which it may differ.
  const Vec3 lips = trio.to_spans * mouth.centre;
  const std::array<std::array<double, 3>, 4> proportions = {{{right.width / left.width, 1, 1.4},
                                                             {right.width / span, 0.45, 2},
                                                             {mouth.width / span, 0.55, 3},
                                                             {-lips.y(), 0.95, 1.9}}};
  for (const auto& [value, usual, factor] : proportions) {
    const double off = std::abs(std::log(value / usual)) / std::log(factor);
    if (!(off < 1)) return std::nullopt;
    trio.cost += off;
  }
  if (std::abs(lips.x()) > 0.15 || mouth.Height(sheet.positions) > 0.6) return std::nullopt;
  trio.cost -= right.rim.ball.has_value() && left.rim.ball.has_value() ? 2 : 0;
  return trio;
}

// The foremost skin between the eyes and the mouth.
uint32_t NoseOf(const Anatomy& anatomy, const Trio& trio) {
  const Aperture& mouth = *trio.organs[2];
  const double lips = (trio.to_spans * mouth.centre).y();
  std::pair<double, uint32_t> foremost = {-INFINITY, mouth.banks[kUpper].vertices[1]};
  for (uint32_t f = 0; f < anatomy.patch.size(); ++f) {
    if (anatomy.patch[f] != mouth.rim.patch) continue;
    for (const uint32_t i : anatomy.sheet.faces[f]) {
      const Vec3 place = trio.to_spans * anatomy.sheet.positions[i];
      if (std::abs(place.x()) < 0.15 && place.y() < 0.2 * lips && place.y() > 0.75 * lips)
        foremost = std::max(foremost, {place.z(), i});
    }
  }
  return foremost.second;
}

}  // namespace

std::optional<Countenance> Countenance::Of(const Anatomy& anatomy) {
  constexpr size_t kMostRims = 32;
  const Sheet& sheet = anatomy.sheet;
  std::vector<Aperture> apertures;
  for (const Rim& rim : std::span(anatomy.rims).first(std::min(kMostRims, anatomy.rims.size()))) {
    std::optional<Aperture> aperture = Aperture::Folded(anatomy, rim);
    if (aperture.has_value() && aperture->Height(sheet.positions) > -0.1)
      apertures.push_back(*std::move(aperture));
  }
  std::optional<Trio> best;
  for (const Aperture& right : apertures) {
    for (const Aperture& left : apertures) {
      for (const Aperture& mouth : apertures) {
        const std::optional<Trio> trio = TrioOf(sheet, right, left, mouth);
        if (trio.has_value() && (!best.has_value() || trio->cost < best->cost)) best = trio;
      }
    }
  }
  if (!best.has_value()) return std::nullopt;
  Countenance countenance;
  countenance.to_spans = best->to_spans;
  for (const Aperture* organ : best->organs) {
    const Aperture& upright = countenance.apertures.emplace_back(
        (best->to_spans.linear() * organ->up).y() > 0 ? *organ : organ->Turned());
    const Aperture::Bank& bank = upright.banks[kUpper];
    const auto [from, to, share] = bank.stations[Aperture::kMiddle];
    countenance.landmarks.insert(
        countenance.landmarks.end(),
        {bank.vertices.front(), bank.vertices.back(), share < 0.5 ? from : to});
  }
  countenance.landmarks.push_back(NoseOf(anatomy, *best));
  for (uint32_t i = 0; i < sheet.size(); ++i) {
    if (sheet.part[i] != kNone) countenance.box.extend(best->to_spans * sheet.positions[i]);
  }
  double open_length = 0;
  for (uint32_t h = 0; h < sheet.twins.size(); ++h) {
    if (sheet.twins[h] != kNone) continue;
    const Vec3 tail = best->to_spans * sheet.positions[Tail(sheet.faces, h)];
    if (tail.y() < countenance.box.min().y() + 0.7)
      open_length += (best->to_spans * sheet.positions[Head(sheet.faces, h)] - tail).norm();
  }
  countenance.ends_in_a_cut = open_length > 1;
  return countenance;
}

}  // namespace smoothmap
