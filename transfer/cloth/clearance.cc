#include "transfer/cloth/clearance.h"

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

// Of the body's size.
constexpr double kClearance = 0.0015;
constexpr double kDeepestLift = 0.03;

// Each vertex rises along one line. The body's own normals would crumple a shoe between the toes.
class Lifter {
 public:
  Lifter(const Correspondence& worn, const Fabric& fabric, const Overlay& body,
         std::vector<Vec3>& places)
      : surface_(worn.repaired(kTarget).surface),
        rest_(worn.overlay(kTarget).index().positions()),
        fabric_(fabric),
        body_(body),
        places_(places),
        old_size_(worn.overlay(kSource).size()),
        clearance_(kClearance * body.size()),
        stop_(worn.stop()),
        risen_(places.size(), 0) {}

  Status SetWays(std::vector<Vec3> outward) {
    constexpr double kLength = 0.02;
    const std::vector<double> pulls = Inertias(kLength);
    SM_ASSIGN_OR_RETURN(const Cholesky factor,
                        fabric_.Factor(Iota(pulls.size()), pulls, {}, stop_));
    ways_ = std::move(outward);
    for (size_t i = 0; i < ways_.size(); ++i) ways_[i] *= pulls[i];
    factor.Solve(Flat(ways_), 3);
    for (Vec3& way : ways_) way.normalize();
    return OkStatus();
  }

  // Each lift spreads over about `length`. Returns whether anything was in the way.
  StatusOr<bool> Lift(double length) {
    constexpr double kFirmly = 100;
    needs_.assign(places_.size(), 0);
    SM_RETURN_IF_ERROR(FindSunkCloth());
    SM_RETURN_IF_ERROR(FindPinholes());
    FindCrossedLayers();
    Soften();
    SM_RETURN_IF_ERROR(KeepOutOfOtherLimbs());
    if (std::ranges::all_of(needs_, [&](double need) { return std::abs(need) < clearance_ / 3; }))
      return false;
    std::vector<double> pulls = Inertias(length);
    std::vector<double> lifts(needs_.size());
    for (size_t i = 0; i < needs_.size(); ++i) {
      if (needs_[i] != 0) pulls[i] = kFirmly * (1 + pulls[i]);
      lifts[i] = pulls[i] * needs_[i];
    }
    SM_ASSIGN_OR_RETURN(const Cholesky factor,
                        fabric_.Factor(Iota(pulls.size()), pulls, {}, stop_));
    factor.Solve(lifts);
    for (size_t i = 0; i < lifts.size(); ++i) {
      const double lift = std::min(lifts[i], kDeepestLift * body_.size() - risen_[i]);
      places_[i] += lift * ways_[i];
      risen_[i] += lift;
    }
    return true;
  }

  // What is still inside lies deep in a crease, and takes a small step by the shortest way out.
  Status Nudge() {
    const std::vector<Vec3> before = places_;
    const auto step_at = [&](const Vec3& place) -> Vec3 {
      const Vec3 lack = LackAt(place, Vec3::Zero());
      return lack.norm() > clearance_ ? Vec3(clearance_ * lack.normalized()) : Vec3::Zero();
    };
    return ForEachIndex(places_.size(), stop_, [&](size_t i) {
      Vec3 sum = 2 * step_at(before[i]);
      for (const uint32_t j : surface_.neighbours[i])
        sum += step_at(before[i] + 0.4 * (before[j] - before[i])) / 2;
      places_[i] += sum * clearance_ / std::max(sum.norm(), clearance_);
    });
  }

  double SunkShare() const {
    double sunk = 0;
    for (size_t i = 0; i < places_.size(); ++i) {
      if (LackAt(places_[i], ways_[i]).norm() > 1.5 * clearance_) sunk += surface_.mass[i];
    }
    return sunk;
  }

 private:
  std::vector<double> Inertias(double length) const {
    std::vector<double> pulls = surface_.mass;
    for (double& pull : pulls) pull *= std::pow(surface_.scale / (length * old_size_), 2);
    return pulls;
  }

  // What takes a point out to the clearance. Where limbs touch, cloth goes by its own.
  Vec3 LackAt(const Vec3& place, const Vec3& way) const {
    const FacePoint foot = body_.Under(place, way);
    const Vec3 offset = place - body_.PositionOf(foot);
    const Vec3 normal = body_.NormalAt(foot);
    const double height = offset.dot(normal);
    // Beyond the rim of an open body, nothing is inside.
    if (height >= clearance_ || offset.norm() > 2 * std::abs(height) + clearance_ ||
        offset.norm() > kDeepestLift * body_.size())
      return Vec3::Zero();
    return (clearance_ - height) * normal;
  }

  void Need(uint32_t i, const Vec3& lack) {
    constexpr double kLeastCosine = 0.3;
    const double cosine = lack.normalized().dot(ways_[i]);
    if (cosine > kLeastCosine) needs_[i] = std::max(needs_[i], lack.norm());
  }

  // A lid across the opening of a shoe does not, and no lift would take it out of the leg.
  bool LiesAlongTheBody(const Face& face) const {
    constexpr double kLeastCosine = 0.5;
    const Vec3 normal = AreaNormal(places_, face).normalized();
    const double side = std::copysign(1.0, normal.dot(ways_[face[0]]));
    return std::ranges::all_of(
        face, [&](uint32_t i) { return side * normal.dot(ways_[i]) > kLeastCosine; });
  }

  Status FindSunkCloth() {
    return ForEachIndex(places_.size(), stop_, [&](size_t i) {
      Need(i, LackAt(places_[i], ways_[i]));
      // A long edge may cut through the body between ends that do not.
      for (const uint32_t f : surface_.faces_around[i]) {
        if (!LiesAlongTheBody(surface_.faces[f])) continue;
        for (const uint32_t j : surface_.faces[f]) {
          if ((places_[i] - places_[j]).norm() > 4 * clearance_)
            Need(i, LackAt((places_[i] + places_[j]) / 2, (ways_[i] + ways_[j]).normalized()));
        }
      }
    });
  }

  // Where a vertex of the body stands out through the middle of a face.
  Status FindPinholes() {
    constexpr double kFacing = 0.5;
    const TriangleIndex clothes(places_, surface_.faces);
    const std::vector<Vec3>& skin = body_.index().positions();
    std::vector<std::optional<TriangleIndex::Hit>> hits(skin.size());
    SM_RETURN_IF_ERROR(ForEachIndex(skin.size(), stop_, [&](size_t b) {
      const Vec3& normal = body_.normals()[b];
      const Vec3 start = skin[b] + clearance_ * normal;
      const auto hit = clothes.Cast(start, -normal, [&](uint32_t face) {
        return ways_[surface_.faces[face][0]].dot(normal) > kFacing &&
               LiesAlongTheBody(surface_.faces[face]);
      });
      if (!hit.has_value() || hit->length > kDeepestLift * body_.size()) return;
      // The ray may have left the body again, as through a hand beside a skirt.
      if (!LackAt(start - hit->length * normal, normal).isZero(0)) hits[b] = hit;
    }));
    for (size_t b = 0; b < skin.size(); ++b) {
      const std::optional<TriangleIndex::Hit>& hit = hits[b];
      if (!hit.has_value()) continue;
      const Vec3& normal = body_.normals()[b];
      for (const uint32_t i : surface_.faces[hit->face])
        Need(i, hit->length * normal.dot(ways_[i]) * normal);
    }
    return OkStatus();
  }

  void FindCrossedLayers() {
    for (const Fabric::Spring& spring : fabric_.springs) {
      if (!spring.is_tie()) continue;
      const Face layer = {spring.vertices[1], spring.vertices[2], spring.vertices[3]};
      const double before = AreaNormal(rest_, layer).normalized().dot(spring.StretchOf(rest_));
      const Vec3 normal = std::copysign(1.0, before) * AreaNormal(places_, layer).normalized();
      const double wanted = std::min(body_.size() / old_size_ * std::abs(before) / 2, clearance_);
      const double lack = wanted - normal.dot(spring.StretchOf(places_));
      if (lack > 0) Need(spring.vertices[0], lack * normal);
    }
  }

  // A vertex that is held to a slight need beside a great one would be a dent.
  void Soften() {
    constexpr double kSlope = 0.3;
    constexpr int kSweeps = 4;
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      for (size_t i = 0; i < needs_.size(); ++i) {
        for (const uint32_t j : surface_.neighbours[i])
          needs_[i] = std::max(needs_[i], needs_[j] - kSlope * (places_[i] - places_[j]).norm());
      }
    }
  }

  // In an armpit, cloth keeps to its own half of the gap; and where limbs overlap, to its own skin.
  Status KeepOutOfOtherLimbs() {
    return ForEachIndex(places_.size(), stop_, [&](size_t i) {
      const Vec3& way = ways_[i];
      const Vec3 foot = body_.PositionOf(body_.Under(places_[i], way));
      const double height = (places_[i] - foot).dot(way);
      const double margin = clearance_ / 4;
      const auto next =
          body_.index().Cast(foot + margin * way, way, [](uint32_t /*face*/) { return true; });
      if (!next.has_value()) return;
      const bool is_inside = body_.FaceNormal(next->face).dot(way) > 0;
      const double most = is_inside ? clearance_ : (next->length + margin) / 2;
      needs_[i] = std::min(needs_[i], most - height);
    });
  }

  const Surface& surface_;
  const std::vector<Vec3>& rest_;
  const Fabric& fabric_;
  const Overlay& body_;
  std::vector<Vec3>& places_;
  double old_size_;
  double clearance_;
  const StopCheck& stop_;
  std::vector<Vec3> ways_;
  std::vector<double> needs_;
  std::vector<double> risen_;
};

}  // namespace

StatusOr<double> ClearTheBody(const Correspondence& worn, const Fabric& fabric,
                              std::vector<Vec3> outward, const Overlay& body,
                              std::vector<Vec3>& places) {
  // There is a last round, since cloth cannot be clear of two limbs that press on it.
  constexpr std::array kLengths = {0.03, 0.02, 0.02, 0.01, 0.01, 0.01, 0.005, 0.005};
  constexpr int kNudges = 6;
  Lifter lifter(worn, fabric, body, places);
  SM_RETURN_IF_ERROR(lifter.SetWays(std::move(outward)));

  for (const double length : kLengths) {
    SM_ASSIGN_OR_RETURN(const bool has_moved, lifter.Lift(length));
    if (!has_moved) break;
  }
  for (int round = 0; round < kNudges; ++round) SM_RETURN_IF_ERROR(lifter.Nudge());
  return lifter.SunkShare();
}

}  // namespace smoothmap
