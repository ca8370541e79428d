#include "transfer/face/meeting.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "transfer/face/membrane.h"

namespace smoothmap {
namespace {

constexpr double kFaceReach = 2;  // in widths

// By vertex: 1 on the upper bank, -1 on the lower, and 0 where both are as far over the skin.
std::vector<float> BankSides(const Visage& visage, const Aperture& aperture) {
  Both<std::vector<float>> distances;
  for (const size_t bank : {kUpper, kLower}) {
    distances[bank].assign(visage.sheet().size(), 1);
    for (const Sheet::Reached& near :
         visage.OverSkin(aperture.banks[bank].vertices, aperture.width))
      distances[bank][near.vertex] = static_cast<float>(near.distance / aperture.width);
  }
  std::vector<float> sides(visage.sheet().size());
  std::ranges::transform(
      distances[kUpper], distances[kLower], sides.begin(),
      [](float upper, float lower) { return (lower - upper) / (lower + upper + 1e-9F); });
  return sides;
}

// Of a vertex.
struct NearestOrgan {
  uint32_t pair = kNone;
  double distance = INFINITY;  // in that one's widths
  bool is_in_a_band = false;
};

class RimMeeting {
 public:
  RimMeeting(const Correspondence& link, const FaceLink& face, std::span<const OrganPair> pairs,
             size_t side)
      : link_(link),
        face_(face),
        pairs_(pairs),
        side_(side),
        goals_(face.sheet(side).size()),
        around_(goals_.size()),
        on_a_rim_(goals_.size(), false) {
    ForEachIndex(goals_.size(), [&](size_t i) { goals_[i] = link.Image(side, i); });
  }

  StatusOr<std::vector<SkinLanding>> Run() && {
    if (pairs_.empty()) return std::vector<SkinLanding>();
    for (uint32_t p = 0; p < pairs_.size(); ++p) PullRim(p);
    std::vector<uint32_t> band;
    for (uint32_t i = 0; i < around_.size(); ++i) {
      if (around_[i].is_in_a_band && !on_a_rim_[i]) band.push_back(i);
    }
    SM_ASSIGN_OR_RETURN(const Membrane membrane,
                        Membrane::Of(face_.sheet(side_), std::move(band), link_.stop()));
    // Beside a rim the map is not to be trusted, so the band departs harmonically from a
    // similarity.
    const Eigen::Affine3d& frame = pairs_[0].frame;
    const Eigen::Affine3d over = side_ == kSource ? frame : InverseOrIdentity(frame);
    const std::vector<Vec3>& positions = face_.sheet(side_).positions;
    for (size_t i = 0; i < goals_.size(); ++i) goals_[i] -= over * positions[i];
    membrane.Relax(goals_);
    for (size_t i = 0; i < goals_.size(); ++i) goals_[i] += over * positions[i];
    std::vector<SkinLanding> landings;
    for (uint32_t p = 0; p < pairs_.size(); ++p) SM_RETURN_IF_ERROR(Land(p, landings));
    return landings;
  }

 private:
  const Aperture& ApertureOf(size_t side, uint32_t pair) const {
    return face_.organ(side, pairs_[pair]).aperture;
  }

  // The farther the map is off, the wider the band that takes that up.
  void PullRim(uint32_t pair) {
    const Aperture& from = ApertureOf(side_, pair);
    const Aperture& to = ApertureOf(1 - side_, pair);
    const std::vector<uint32_t> rim = from.Vertices();
    double miss = 0;
    for (const size_t b : {kUpper, kLower}) {
      const Aperture::Bank& bank = from.banks[b];
      const Aperture::ByStation<Vec3> goals = to.banks[b].Sample(face_.sheet(1 - side_).positions);
      for (size_t k = 0; k < bank.vertices.size(); ++k) {
        const uint32_t i = bank.vertices[k];
        goals_[i] = Between(goals, bank.shares[k]);
        on_a_rim_[i] = true;
        miss +=
            (goals_[i] - link_.Image(side_, i)).norm() / to.width / static_cast<double>(rim.size());
      }
    }
    const double band = std::min(0.3 + 2 * miss, kFaceReach);
    for (const Sheet::Reached& near : face_.visages[side_].OverSkin(rim, kFaceReach * from.width)) {
      NearestOrgan& own = around_[near.vertex];
      const double distance = near.distance / from.width;
      own.is_in_a_band = own.is_in_a_band || distance < band;
      if (distance < own.distance) own = {pair, distance, own.is_in_a_band};
    }
  }

  Status Land(uint32_t pair, std::vector<SkinLanding>& landings) const {
    const Visage& to = face_.visages[1 - side_];
    const std::vector<float> own_sides = BankSides(face_.visages[side_], ApertureOf(side_, pair));
    const std::vector<float> sides = BankSides(to, ApertureOf(1 - side_, pair));
    const double width = ApertureOf(1 - side_, pair).width;
    std::vector<SkinLanding> found;
    for (uint32_t i = 0; i < around_.size(); ++i) {
      const auto [nearest, distance, is_in_a_band] = around_[i];
      if (nearest != pair || !(is_in_a_band || link_.HasMatch(side_, i))) continue;
      const SkinLanding::Role role = on_a_rim_[i]   ? SkinLanding::kRim
                                     : is_in_a_band ? SkinLanding::kBand
                                                    : SkinLanding::kBeyond;
      found.push_back(
          {i, role, {.face = kNone}, static_cast<float>(SmoothStep(kFaceReach, 1, distance))});
    }
    SM_RETURN_IF_ERROR(ForEachIndex(found.size(), link_.stop(), [&](size_t k) {
      const uint32_t i = found[k].vertex;
      const auto is_on_its_side = [&](uint32_t face) {
        const auto& [a, b, c] = to.sheet().faces[face];
        return to.IsSkin(face) && std::abs((sides[a] + sides[b] + sides[c]) / 3 - own_sides[i]) <
                                      std::max(std::abs(own_sides[i]), 0.3F);
      };
      const double reach = (around_[i].is_in_a_band ? 1 : 0.25) * width;
      found[k].point =
          to.anatomy().index.Closest(goals_[i], reach, is_on_its_side).value_or(found[k].point);
    }));
    std::ranges::copy_if(found, std::back_inserter(landings),
                         [](const SkinLanding& landing) { return landing.point.face != kNone; });
    return OkStatus();
  }

  const Correspondence& link_;
  const FaceLink& face_;
  std::span<const OrganPair> pairs_;
  size_t side_;
  std::vector<Vec3> goals_;
  std::vector<NearestOrgan> around_;
  std::vector<bool> on_a_rim_;
};

}  // namespace

StatusOr<std::vector<SkinLanding>> MeetAtRims(const Correspondence& link, const FaceLink& face,
                                              std::span<const OrganPair> pairs, size_t side) {
  return RimMeeting(link, face, pairs, side).Run();
}

}  // namespace smoothmap
