#include "transfer/rig/riding.h"

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

constexpr double kRiding = 0.035;  // what is farther from the stand-in is no part of the body

// Cloth hangs between the legs, so it takes weights from all the skin around, the nearer the more.
SkinWeights UnderCloth(const Figure& figure, const StandIn& stand_in, const Vec3& place) {
  constexpr size_t kSamples = 1500;
  constexpr double kSoftness = 0.03;
  std::vector<Influence> influences;
  const size_t count = std::min(kSamples, stand_in.skin.size());
  std::vector<double> squares(count);
  for (size_t s = 0; s < count; ++s)
    squares[s] = (stand_in.skin[s].place - place).squaredNorm() + kSoftness * kSoftness;
  const double reach = 4 * std::ranges::min(squares);
  for (size_t s = 0; s < count; ++s) {
    if (squares[s] >= reach) continue;
    const auto share = static_cast<float>(std::pow(1 - squares[s] / reach, 2));
    for (const auto& [joint, weight] : figure.tree.weights()[s]) {
      const uint32_t limb = figure.LimbOf(joint);
      const bool is_arm = limb != kNone && figure.limbs[limb].kind == Limb::kArm;
      if (weight > 0) influences.push_back({joint, (is_arm ? 1e-3F : 1) * share * weight});
    }
  }
  return StrongestFour(std::move(influences));
}

// From a vertex of the target to where the stand-in has its match.
double Slide(const Correspondence& link, const StandIn& stand_in, size_t vertex) {
  Vec3 slide = -link.Position(kTarget, vertex);
  link.ForSourceCorners(vertex, [&](size_t i, float share) {
    slide += share * Vec3(&stand_in.mesh.positions[3 * i]);
  });
  return (stand_in.stance.body.from_given.linear() * slide).norm();
}

// Whether a vertex of the target lies on a sheet that encloses the legs.
bool IsOnRobe(const StandIn& stand_in, size_t vertex) {
  const std::optional<Solid>& robed = stand_in.stance.robed;
  const SkinSample& sample = stand_in.stance.body.skin[stand_in.samples[kTarget][vertex]];
  const Vec3 step = 2 * Solid::kVoxel * sample.normal;
  return robed.has_value() && sample.on_sheet &&
         (robed->At(Vec3(sample.place + step)).inside() ||
          robed->At(Vec3(sample.place - step)).inside());
}

// Hands `share` of each finger's weight, and the like, to the joint that it moves with.
void LeaveToMainJoints(const StandIn& stand_in, float share, SkinWeights& weights) {
  std::vector<Influence> influences;
  for (const auto& [joint, weight] : weights) {
    const uint32_t main = stand_in.main_joints[joint];
    influences.push_back({joint, (1 - share) * weight});
    influences.push_back({main == kNone ? joint : main, share * weight});
  }
  KeepStrongest(influences, weights);
}

// A wing or a tail grows beside a limb's root, and is not the limb's. So the trunk takes up to
// `share` of the weight of each arm or leg that does not clearly outweigh all else.
void LeaveToTheTrunk(const Figure& figure, float share, SkinWeights& weights) {
  constexpr float kOutweighed = 0.5;
  constexpr float kClear = 0.8;
  std::vector<Influence> influences;
  for (const auto& [joint, weight] : weights) {
    const uint32_t limb = figure.LimbOf(joint);
    float taken = 0;
    if (limb != kNone && figure.limbs[limb].side != 0) {
      float own = 0;
      for (const auto& [other, part] : weights) own += figure.LimbOf(other) == limb ? part : 0;
      taken = share * std::clamp((kClear - own) / (kClear - kOutweighed), 0.0F, 1.0F);
      influences.push_back({figure.limbs[limb].hub, taken * weight});
    }
    influences.push_back({joint, (1 - taken) * weight});
  }
  KeepStrongest(influences, weights);
}

}  // namespace

Status RideOnTheBody(const Correspondence& link, const Figure& figure, const StandIn& stand_in,
                     std::vector<SkinWeights>& weights) {
  constexpr double kAstray = 0.06;
  const Body& body = stand_in.stance.body;
  std::vector<bool> on_body(weights.size());
  for (size_t j = 0; j < weights.size(); ++j) {
    const uint32_t own = stand_in.samples[kTarget][j];
    const auto& [partner, gap] = stand_in.partners[kTarget][own];
    on_body[j] = gap < (body.skin[own].on_sheet ? kRiding / 2 : kRiding);
    if (!stand_in.is_alike() && Slide(link, stand_in, j) > gap + kAstray)
      weights[j] = figure.tree.weights()[partner];
    if (!IsOnRobe(stand_in, j)) continue;
    if (j % 1024 == 0) SM_RETURN_IF_ERROR(CheckStop(link.stop()));
    on_body[j] = true;
    weights[j] = UnderCloth(figure, stand_in, body.from_given * link.Position(kTarget, j));
  }
  SM_ASSIGN_OR_RETURN(const std::optional<Gaps> riders,
                      Gaps::Of(link.repaired(kTarget), on_body, link.stop()));
  if (riders.has_value()) riders->Fill(weights);
  return OkStatus();
}

Status SteadyRiders(const Figure& figure, const StandIn& stand_in, const StopCheck& stop,
                    std::vector<SkinWeights>& weights) {
  return ForEachIndex(weights.size(), stop, [&](size_t j) {
    const uint32_t own = stand_in.samples[kTarget][j];
    const auto past = [&](double reach) {
      return static_cast<float>(
          std::clamp(stand_in.partners[kTarget][own].gap / kRiding - reach, 0.0, 1.0));
    };
    if (const float share = past(0.8); share > 0) LeaveToMainJoints(stand_in, share, weights[j]);
    if (const float share = past(1.5); share > 0 && !IsOnRobe(stand_in, j))
      LeaveToTheTrunk(figure, share, weights[j]);
  });
}

}  // namespace smoothmap
