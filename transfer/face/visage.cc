#include "transfer/face/visage.h"

#include <algorithm>

namespace smoothmap {
namespace {

std::vector<uint32_t> PocketOf(const Anatomy& anatomy, Organ::Kind kind, const Aperture& aperture) {
  return anatomy.Behind(aperture.rim, (kind == Organ::kEye ? 2 : 4) * aperture.width);
}

// Lashes, and the films that lie along the lids, are not: they hug the rim or stand before it.
bool IsInAnEye(const Sheet& sheet, const Aperture& eye, uint32_t part) {
  const std::span<const uint32_t> vertices = sheet.part_vertices[part];
  const Vec3 place = eye.Local(sheet.CentreOf(vertices));
  const double size = sheet.BoxOf(vertices).sizes().maxCoeff() / eye.width;
  if (eye.rim.ball.has_value() && eye.rim.ball->part == part) return true;
  if (std::abs(place.x()) > 0.33 || std::abs(place.y()) > 0.5 || place.z() > 0.1 ||
      place.z() < -1.5 || size > 3)
    return false;
  const std::vector<uint32_t> rim = eye.Vertices();
  // The white of a drawn eye has the rim's own points for its border.
  const auto is_on_the_rim = [&](uint32_t j) {
    return std::ranges::any_of(
        vertices, [&](uint32_t i) { return sheet.positions[i] == sheet.positions[j]; });
  };
  if (std::ranges::all_of(rim, is_on_the_rim)) return true;
  const double clearance = sheet.RoughMean(vertices, [&](uint32_t i) {
    double least = INFINITY;
    for (const uint32_t j : rim)
      least = std::min(least, (sheet.positions[i] - sheet.positions[j]).norm());
    return least / eye.width;
  });
  return clearance > (size < 0.7 ? 0.08 : 0.15) && (place.z() < 0 || size < 0.7);
}

bool IsInAMouth(const Anatomy& anatomy, const Aperture& mouth, uint32_t part) {
  const Sheet& sheet = anatomy.sheet;
  const std::span<const uint32_t> vertices = sheet.part_vertices[part];
  const Vec3 centre = sheet.CentreOf(vertices);
  const Vec3 place = mouth.Local(centre);
  const double size = sheet.BoxOf(vertices).sizes().maxCoeff();
  const auto is_its_eyeball = [&](const Rim& rim) {
    return rim.ball.has_value() && rim.half_edges != mouth.rim.half_edges &&
           rim.patch == mouth.rim.patch && (rim.ball->centre - centre).norm() < rim.ball->radius &&
           size < 3 * rim.ball->radius;
  };
  if (place.norm() > 2 || std::abs(place.y()) > 0.9 || size > 3.5 * mouth.width ||
      std::ranges::any_of(anatomy.rims, is_its_eyeball))
    return false;
  // From under the skin, unlike from a beard, rays meet its back.
  Eigen::Matrix3d axes;
  axes << mouth.up.cross(mouth.out), mouth.up, mouth.out;
  const auto is_skin = [&](uint32_t face) { return anatomy.patch[face] == mouth.rim.patch; };
  uint32_t cast = 0;
  const double inwardness = sheet.RoughMean(vertices, [&](uint32_t i) {
    const auto sign = [&](uint32_t bit) { return (cast & bit) == 0 ? -1.0 : 1.0; };
    const Vec3 direction = axes * Vec3(sign(1), sign(2), sign(4)).normalized();
    ++cast;
    const std::optional<TriangleIndex::Hit> hit =
        anatomy.index.Cast(sheet.positions[i], direction, is_skin);
    return hit.has_value() ? std::copysign(1.0, sheet.Normal(hit->face).dot(direction)) : -0.2;
  });
  return inwardness > 0.15;
}

}  // namespace

Visage::Visage(Anatomy anatomy)
    : anatomy_(std::move(anatomy)),
      roles_(sheet().part_areas.size(), Role::kLoose),
      lines_(sheet().faces.size(), false) {}

Organ Visage::OrganAt(Organ::Kind kind, Aperture aperture) const {
  Organ organ{kind, std::move(aperture), {}, {}};
  const Rim& rim = organ.aperture.rim;
  const auto is_outside = [&](uint32_t face) { return anatomy_.patch[face] == rim.patch; };
  for (const uint32_t face : PocketOf(anatomy_, kind, organ.aperture)) {
    for (const uint32_t vertex : sheet().faces[face]) {
      if (!lines_[face] && std::ranges::none_of(sheet().faces_around[vertex], is_outside))
        organ.lining.push_back(vertex);
    }
  }
  std::ranges::sort(organ.lining);
  organ.lining.erase(std::unique(organ.lining.begin(), organ.lining.end()), organ.lining.end());
  for (uint32_t part = 0; part < roles_.size(); ++part) {
    if (roles_[part] == Role::kLoose && part != sheet().PartOf(rim.half_edges[0] / 3) &&
        (kind == Organ::kEye ? IsInAnEye(sheet(), organ.aperture, part)
                             : IsInAMouth(anatomy_, organ.aperture, part)))
      organ.contents.push_back(part);
  }
  return organ;
}

void Visage::Add(Organ organ) {
  roles_[sheet().PartOf(organ.aperture.rim.half_edges[0] / 3)] = Role::kSkin;
  for (const uint32_t part : organ.contents) roles_[part] = Role::kContents;
  for (const uint32_t face : PocketOf(anatomy_, organ.kind, organ.aperture)) lines_[face] = true;
  organs_.push_back(std::move(organ));
}

std::vector<Sheet::Reached> Visage::OverSkin(std::span<const uint32_t> seeds, double limit) const {
  return sheet().Spread(seeds, limit, [&](uint32_t face) { return IsSkin(face) ? 1 : INFINITY; });
}

}  // namespace smoothmap
