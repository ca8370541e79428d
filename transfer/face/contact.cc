#include "transfer/face/contact.h"

#include <algorithm>

namespace smoothmap {
namespace {

constexpr double kContactBand = 0.7;  // in widths

// Of the faces with wanted(face), if there are any, with their vertices at place(vertex).
template <typename Wanted, typename Place>
std::optional<TriangleIndex> IndexOfSome(const Sheet& sheet, const Wanted& wanted,
                                         const Place& place) {
  std::vector<Vec3> corners;
  std::vector<Face> faces;
  for (uint32_t f = 0; f < sheet.faces.size(); ++f) {
    if (!wanted(f)) continue;
    const auto first = static_cast<uint32_t>(corners.size());
    faces.push_back({first, first + 1, first + 2});
    for (const uint32_t vertex : sheet.faces[f]) corners.push_back(place(vertex));
  }
  if (faces.empty()) return std::nullopt;
  return TriangleIndex(std::move(corners), std::move(faces));
}

}  // namespace

StatusOr<Contact> Contact::Of(const FaceLink& face, const OrganPair& pair, const StopCheck& stop) {
  Contact contact(face, pair);
  for (const size_t side : {kSource, kTarget})
    contact.gaps_[side] = contact.ApertureOf(side).Gaps(face.sheet(side).positions);
  const Organ& organ = face.organ(kTarget, pair);
  const std::vector<Sheet::Reached> near = face.visages[kTarget].OverSkin(
      organ.aperture.Vertices(), kContactBand * organ.aperture.width);
  std::vector<uint32_t> band;
  for (const Sheet::Reached& reached : near) {
    if (reached.seed != reached.vertex) band.push_back(reached.vertex);
  }
  const double length = (organ.kind == Organ::kEye ? 0.08 : 0.05) * organ.aperture.width;
  SM_ASSIGN_OR_RETURN(contact.smoother_, Membrane::Of(face.sheet(kTarget), band, stop, length));
  SM_ASSIGN_OR_RETURN(contact.band_, Membrane::Of(face.sheet(kTarget), std::move(band), stop));
  if (organ.kind == Organ::kEye && !organ.contents.empty()) {
    const Aperture& eye = organ.aperture;
    const Sheet& sheet = face.sheet(kTarget);
    contact.contents_ = IndexOfSome(
        sheet,
        [&](uint32_t f) { return std::ranges::binary_search(organ.contents, sheet.PartOf(f)); },
        [&](uint32_t i) { return sheet.positions[i]; });
    contact.ball_ = eye.rim.ball.value_or(Ball{kNone, eye.centre - eye.width * eye.out, eye.width});
    contact.PlaceProbes(near);
  }
  return contact;
}

void Contact::Even(std::span<const Vec3> given, std::span<const Eigen::Matrix3d> similarities,
                   std::vector<Vec3>& offsets) const {
  for (const size_t b : {kUpper, kLower}) {
    const Aperture::Bank& origin = ApertureOf(kSource).banks[b];
    Aperture::ByStation<Vec3> samples = origin.Sample(given);
    for (size_t s = 0; s < samples.size(); ++s)
      samples[s] = similarities[origin.stations[s].from] * samples[s];
    samples = Blurred(samples, 4);
    const Aperture::Bank& bank = ApertureOf(kTarget).banks[b];
    for (size_t k = 0; k < bank.vertices.size(); ++k)
      offsets[bank.vertices[k]] = Between(samples, bank.shares[k]);
  }
  smoother_.Relax(offsets);
}

Aperture::ByStation<double> Contact::Closures(const Aperture::ByStation<Vec3>& changes) const {
  const Aperture& aperture = ApertureOf(kSource);
  // Lips that are shut already say nothing of how another pair closes.
  const double say = SmoothStep(0.03, 0.08, aperture.Height(face_.sheet(kSource).positions));
  Aperture::ByStation<Vec3> sums;
  for (size_t s = 0; s < sums.size(); ++s) {
    const double gap = std::max(gaps_[kSource][s].dot(aperture.up), 0.0);
    sums[s] = {-changes[s].dot(aperture.up) * gap, gap * gap, 0};
  }
  sums = Blurred(sums, 6);
  Aperture::ByStation<double> closures;
  std::ranges::transform(sums, closures.begin(), [&](const Vec3& sum) {
    const double share = sum.y() > 0 ? std::clamp(sum.x() / sum.y(), 0.0, 1.0) : 0;
    return say * share;
  });
  return closures;
}

double Contact::Keep(std::span<const Vec3> given, std::vector<Vec3>& offsets) const {
  constexpr double kOverlap = 0.02;  // in widths, since rims are ragged
  const Aperture& aperture = ApertureOf(kTarget);
  const Aperture::ByStation<Vec3> changes = ApertureOf(kSource).Gaps(given);
  const Aperture::ByStation<double> closures = Closures(changes);
  if (std::ranges::max(closures) < 0.02) return 0;
  // Lids have a thickness, so the rims of a shut eye may still be a little apart.
  const double shut = SmoothStep(0.55, kShut, closures[Aperture::kMiddle]);
  const Aperture::ByStation<Vec3> carried = aperture.Gaps(offsets);
  Aperture::ByStation<Vec3> errors;
  for (size_t s = 0; s < errors.size(); ++s) {
    const double along = static_cast<double>(s) / (errors.size() - 1);
    const double overlap =
        shut * kOverlap * aperture.width * SmoothStep(0, 0.15, std::min(along, 1 - along));
    const Vec3 rest = pair_.frame.linear() * (changes[s] + closures[s] * gaps_[kSource][s]);
    errors[s] = rest - shut * std::max(rest.dot(aperture.up), 0.0) * aperture.up -
                (closures[s] + shut * (1 - closures[s])) * gaps_[kTarget][s] -
                overlap * aperture.up - carried[s];
    errors[s] *= SmoothStep(0, 0.1, std::ranges::max(closures));
  }
  errors = Blurred(errors, 2);
  // Each bank makes up for as much as it has travelled.
  const auto travel = [&](size_t bank) {
    return std::abs(aperture.banks[bank].Sample(offsets)[Aperture::kMiddle].dot(aperture.up)) +
           1e-6 * aperture.width;
  };
  const double upper = travel(kUpper) / (travel(kUpper) + travel(kLower));
  std::vector<Vec3> mends(offsets.size(), Vec3::Zero());
  for (const size_t b : {kUpper, kLower}) {
    const Aperture::Bank& bank = aperture.banks[b];
    for (size_t k = 0; k < bank.vertices.size(); ++k)
      mends[bank.vertices[k]] = (b == kUpper ? upper : upper - 1) * Between(errors, bank.shares[k]);
  }
  band_.Relax(mends);
  for (const uint32_t i : band_.free()) offsets[i] += mends[i];
  for (const uint32_t i : aperture.Vertices()) offsets[i] += std::exchange(mends[i], Vec3::Zero());
  return closures[Aperture::kMiddle];
}

std::optional<double> Contact::ClearanceAt(const Vec3& point) const {
  const Vec3 outward = (point - ball_.centre).normalized();
  const double start = 2 * ball_.radius;
  const std::optional<TriangleIndex::Hit> hit = contents_->Cast(
      ball_.centre + start * outward, -outward, [](uint32_t /*face*/) { return true; });
  if (!hit.has_value() || hit->length > start) return std::nullopt;
  return (point - ball_.centre).norm() - (start - hit->length);
}

void Contact::PlaceProbes(std::span<const Sheet::Reached> near) {
  constexpr double kThinnest = 0.02;  // in radii
  constexpr double kThickest = 0.1;
  const Sheet& sheet = face_.sheet(kTarget);
  const auto add = [&](const Face& corners, const std::array<float, 3>& weights) {
    const Vec3 point = Blend<Vec3>(sheet.positions, corners, weights);
    if ((point - ball_.centre).norm() > 1.8 * ball_.radius) return;
    // What is sunk in the ball may stay so. What is beside a flat eye must pass before it.
    const double clearance = ClearanceAt(point).value_or(0) / ball_.radius;
    probes_.push_back({corners, weights,
                       ball_.radius * (clearance < -kThinnest / 2
                                           ? clearance
                                           : std::clamp(clearance, kThinnest, kThickest))});
  };
  for (const Sheet::Reached& reached : near) {
    const uint32_t i = reached.vertex;
    add({i, i, i}, {1, 0, 0});
    // A long edge cuts through the ball between its ends.
    for (const uint32_t f : sheet.faces_around[i]) {
      const Face& face = sheet.faces[f];
      const uint32_t next = face[(std::ranges::find(face, i) - face.begin() + 1) % 3];
      if (face_.visages[kTarget].IsSkin(f) && i < next) add({i, next, next}, {0.5F, 0.5F, 0});
    }
  }
}

void Contact::ClearTheBall(const Vec3& shift, std::vector<Vec3>& offsets) const {
  constexpr double kSlope = 0.3;  // at which a lift dies away
  if (probes_.empty()) return;
  const Visage& visage = face_.visages[kTarget];
  const Sheet& sheet = visage.sheet();
  std::vector<Sheet::Reached> lifts;  // with the lift as a distance below zero
  for (const auto& [corners, weights, wanted] : probes_) {
    const Vec3 offset = Blend<Vec3>(offsets, corners, weights) - shift;
    if (offset.norm() < 0.02 * ball_.radius) continue;
    const Vec3 point = Blend<Vec3>(sheet.positions, corners, weights) + offset;
    const double lift = wanted - ClearanceAt(point).value_or(wanted);
    for (size_t c = 0; c < 2 && lift > 0; ++c) lifts.push_back({corners[c], -lift / kSlope});
  }
  if (lifts.empty()) return;
  const auto toll = [&](uint32_t face) { return visage.IsSkin(face) ? 1 : INFINITY; };
  for (const Sheet::Reached& lifted : sheet.Spread(std::move(lifts), 0, toll)) {
    Vec3& offset = offsets[lifted.vertex];
    offset -= kSlope * lifted.distance *
              (sheet.positions[lifted.vertex] + offset - shift - ball_.centre).normalized();
  }
}

bool Contact::ShowsTheBall(const Vec3& shift, std::span<const Vec3> offsets) const {
  if (!contents_.has_value()) return false;
  const Sheet& sheet = face_.sheet(kTarget);
  const Aperture& eye = ApertureOf(kTarget);
  const std::optional<TriangleIndex> skin = IndexOfSome(
      sheet,
      [&](uint32_t f) {
        return face_.visages[kTarget].IsSkin(f) && eye.Local(sheet.Centre(f)).norm() < 2;
      },
      [&](uint32_t i) -> Vec3 { return sheet.positions[i] + offsets[i] - shift; });
  if (!skin.has_value()) return true;
  const Aperture::ByStation<Vec3> midline = eye.Midline(sheet.positions);
  const auto length_to = [&](const TriangleIndex& index, const Vec3& point) {
    const auto hit = index.Cast(point + 2 * eye.width * eye.out, -eye.out,
                                [](uint32_t /*face*/) { return true; });
    return hit.has_value() ? hit->length : INFINITY;
  };
  int balance = 0;
  for (size_t s = Aperture::kMiddle / 2; s <= 3 * Aperture::kMiddle / 2; ++s) {
    for (const double height : {-0.3, 0.0, 0.3}) {
      const Vec3 point = midline[s] + height * gaps_[kTarget][s];
      balance += length_to(*contents_, point) < length_to(*skin, point) ? 2 : -1;
    }
  }
  return balance > 0;
}

}  // namespace smoothmap
