#include "transfer/face/movers.h"

#include <algorithm>
#include <cmath>

#include "transfer/face/countenance.h"
#include "transfer/face/folds.h"
#include "transfer/face/islands.h"

namespace smoothmap {
namespace {

// Heights, in widths.
constexpr double kHighestSlit = 0.12;
constexpr double kLeastParting = 0.15;

void CutWhatMovesApart(const Movers& movers, Sheet& sheet) {
  // One sum of the shapes stands for all: with unlike factors, differences do not cancel.
  std::vector<Vec3> sums(sheet.size(), Vec3::Zero());
  for (size_t k = 0; k < movers.shapes.size(); ++k) {
    const SparseRows& shape = movers.shapes[k];
    const double factor = 1 + std::fmod(0.618034 * static_cast<double>(k), 1);
    for (size_t row = 0; row < shape.size(); ++row)
      sums[shape.vertices[row]] += factor * shape.Offset(row);
  }
  const double noise = 2e-4 * std::sqrt(std::ranges::max(sheet.part_areas));
  sheet.Cut([&](uint32_t a, uint32_t b) {
    return (sums[a] - sums[b]).norm() < noise &&
           (movers.weights.empty() || SharedWeight(movers.weights[a], movers.weights[b]) > 0.9F);
  });
}

Vec3 MeanOffset(const SparseRows& shape, const Aperture::Bank& bank) {
  Vec3 sum = Vec3::Zero();
  for (size_t s = Aperture::kMiddle / 2; s <= 3 * Aperture::kMiddle / 2; ++s) {
    const auto [from, to, share] = bank.stations[s];
    sum += (1 - share) * shape.OffsetOf(from) + share * shape.OffsetOf(to);
  }
  return sum / (Aperture::kMiddle + 1);
}

// What the shapes do to an aperture.
struct Play {
  double rest;         // its height
  double parting = 0;  // the most, and by which shape
  const SparseRows* widest = nullptr;
  double closing = 0;

  Play(const Sheet& sheet, const Aperture& aperture, std::span<const SparseRows> shapes)
      : rest(aperture.Height(sheet.positions)) {
    for (const SparseRows& shape : shapes) {
      const double change = PartingBy(shape, aperture);
      if (change > parting) widest = &shape;
      parting = std::max(parting, change);
      closing = std::max(closing, -change);
    }
  }

  std::optional<Organ::Kind> KindOf(const Aperture& aperture) const {
    const bool is_shut = closing > 0.6 * rest;
    if (rest < -0.1 || rest > 1.2) return std::nullopt;
    const bool holds_a_ball = rest > kHighestSlit && aperture.rim.ball.has_value();
    if ((holds_a_ball || (is_shut && rest > 0.03)) && parting < rest) return Organ::kEye;
    if (rest < 3 * kHighestSlit) return Organ::kMouth;
    return std::nullopt;
  }
};

// The lower lip is the one that drops. Without a shape to show that, it is the one beneath.
Aperture WithItsLowerLipBelow(const Aperture& aperture, const Play& play) {
  const auto travel = [&](size_t bank) {
    return MeanOffset(*play.widest, aperture.banks[bank]).norm();
  };
  const bool is_upright =
      play.parting > kLeastParting || (play.parting > 0 && std::abs(aperture.up.y()) < 0.3)
          ? travel(kLower) > travel(kUpper)
          : aperture.up.y() > 0;
  return is_upright ? aperture : aperture.Turned();
}

bool IsMoved(const Sheet& sheet, const Organ& organ, const Play& play, const Movers& movers,
             bool is_of_a_face) {
  const auto& [upper, lower] = organ.aperture.banks;
  const Both<uint32_t> middles = {upper.stations[Aperture::kMiddle].from,
                                  lower.stations[Aperture::kMiddle].from};
  const auto weighs_apart = [&](uint32_t a, uint32_t b) {
    return !movers.weights.empty() && SharedWeight(movers.weights[a], movers.weights[b]) < 0.6F;
  };
  if (weighs_apart(middles[kUpper], middles[kLower])) return true;
  if (organ.kind == Organ::kMouth ? play.parting > kLeastParting : play.closing > 0.6 * play.rest)
    return true;
  // What it holds must not be dragged along with the skin, nor the skin with that. But a pocket or
  // a sleeve holds things too.
  if (!is_of_a_face && organ.ball() == nullptr) return false;
  if (is_of_a_face && movers.is_wrapped && !organ.contents.empty()) return true;
  const std::array outer = {middles[kUpper], middles[kLower], upper.vertices[0]};
  for (const uint32_t part : organ.contents) {
    const uint32_t inner = sheet.part_vertices[part][0];
    if (weighs_apart(inner, middles[kUpper])) return true;
    for (const SparseRows& shape : movers.shapes) {
      const auto slides = [&](uint32_t i) {
        return (shape.OffsetOf(i) - shape.OffsetOf(inner)).norm() > 0.03 * organ.aperture.width;
      };
      if (std::ranges::any_of(outer, slides)) return true;
    }
  }
  return false;
}

StatusOr<Visage> WithOrgans(Anatomy anatomy, const Movers& movers, const StopCheck& stop) {
  constexpr size_t kMostOrgans = 16;
  const std::optional<Countenance> face = Countenance::Of(anatomy);
  Visage visage(std::move(anatomy));
  for (const Rim& rim : visage.anatomy().rims) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    const std::optional<Aperture> aperture = Aperture::Folded(visage.anatomy(), rim, movers.shapes);
    if (!aperture.has_value() || visage.organs().size() == kMostOrgans ||
        visage.RoleOf(visage.sheet().PartOf(rim.half_edges[0] / 3)) == Visage::Role::kContents)
      continue;
    const Play play(visage.sheet(), *aperture, movers.shapes);
    const std::optional<Organ::Kind> kind = play.KindOf(*aperture);
    if (!kind.has_value()) continue;
    Organ organ = visage.OrganAt(*kind, WithItsLowerLipBelow(*aperture, play));
    const bool is_of_a_face =
        face.has_value() && std::ranges::any_of(face->apertures, [&](const Aperture& own) {
          return own.rim.half_edges == rim.half_edges;
        });
    if (IsMoved(visage.sheet(), organ, play, movers, is_of_a_face)) visage.Add(std::move(organ));
  }
  return visage;
}

}  // namespace

double PartingBy(const SparseRows& shape, const Aperture& aperture) {
  return (MeanOffset(shape, aperture.banks[kUpper]) - MeanOffset(shape, aperture.banks[kLower]))
             .dot(aperture.up) /
         aperture.width;
}

StatusOr<std::optional<Visage>> VisageOf(const Mesh& mesh, const Movers& movers,
                                         const StopCheck& stop) {
  if (mesh.triangles.empty()) return std::nullopt;
  SM_ASSIGN_OR_RETURN(Sheet sheet, Sheet::Of(mesh, stop));
  if (movers.shapes.empty() && movers.weights.empty() && sheet.part_areas.size() == 1)
    return std::nullopt;
  CutWhatMovesApart(movers, sheet);
  SM_ASSIGN_OR_RETURN(Anatomy anatomy, Anatomy::Of(std::move(sheet), stop));
  SM_ASSIGN_OR_RETURN(anatomy, WithEyesApart(std::move(anatomy), stop));
  SM_ASSIGN_OR_RETURN(Visage visage, WithOrgans(std::move(anatomy), movers, stop));
  if (std::optional<Anatomy> folded = WithFolds(visage, movers.shapes)) {
    SM_ASSIGN_OR_RETURN(visage, WithOrgans(*std::move(folded), movers, stop));
  }
  if (visage.organs().empty()) return std::nullopt;
  return visage;
}

}  // namespace smoothmap
