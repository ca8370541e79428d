#include "transfer/limbs/stick.h"

#include <cmath>

namespace smoothmap {
namespace {

constexpr double kShortest = 1e-4;

// What a stick pays for each way in which it differs from the source's.
constexpr double kTurnPrice = 4;          // of 1 - cos
constexpr double kLengthPrice = 0.3;      // of log² of the lengths' ratio
constexpr double kTrunkLengthPrice = 3;   // likewise
constexpr double kFillPrice = 6;          // of the mean square
constexpr double kTaperPrice = 2;         // of the variance of log depth
constexpr double kThinnessPrice = 0.5;    // of log² of the depths' ratio
constexpr double kCrotchPrice = 1.5;      // of the share that is joined to its twin in only one
constexpr double kNeckPrice = 3;          // of a pinch, where an upright trunk runs into the head
constexpr double kReachReward = 0.3;      // of log length, for a limb that ends in the air
constexpr double kStopShortPrice = 0.15;  // of each step past a hand that is still solid

const std::array<float, 256> kLogDepths = [] {
  std::array<float, 256> logs{};
  for (size_t q = 0; q < logs.size(); ++q)
    logs[q] =
        static_cast<float>(std::log(Solid::Cell{static_cast<uint8_t>(q)}.depth() + Solid::kVoxel));
  return logs;
}();

// The log of the ratio by which a solid narrows along a line, between two bulges.
float PinchOf(const Solid& solid, const Vec3& from, const Vec3& to) {
  constexpr size_t kCloseSteps = 20;
  std::array<float, kCloseSteps> depths{};
  std::array<float, kCloseSteps> before{};
  for (size_t k = 0; k < kCloseSteps; ++k) {
    depths[k] =
        kLogDepths[solid.At(Vec3(from + static_cast<double>(k) / (kCloseSteps - 1) * (to - from)))
                       .quarters];
    before[k] = std::max(depths[k], k > 0 ? before[k - 1] : depths[k]);
  }
  float pinch = 0;
  float after = depths.back();
  for (size_t k = kCloseSteps; k-- > 0;) {
    after = std::max(after, depths[k]);
    pinch = std::max(pinch, std::min(before[k], after) - depths[k]);
  }
  return pinch;
}

// The most central cell near a place, in the plane across `way`.
Solid::Cell CentralCell(const Solid& solid, const Vec3& place, const Vec3& way) {
  constexpr int kReach = 3;
  const Vec3 across = Solid::kVoxel * way.unitOrthogonal();
  Solid::Cell best;
  for (int a = -kReach; a <= kReach; ++a) {
    for (int b = -kReach; b <= kReach; ++b) {
      const Solid::Cell cell = solid.At(Vec3(place + a * across + b * way.cross(across)));
      if (a * a + b * b <= kReach * kReach && cell.filled < best.filled) best = cell;
    }
  }
  return best;
}

}  // namespace

Stick::Stick(const Solid& source, const Vec3& from, const Vec3& to, Role role, const Limb* limb)
    : role_(role),
      limb_(limb),
      way_((to - from).normalized()),
      length_((to - from).norm() + kShortest),
      own_(Through(source, from, to)),
      own_pinch_(PinchOf(source, from, to)) {
  // A stick cuts the corner of a bent arm, which another need not have.
  for (int step = 0; step < kSteps && IsOf(Limb::kArm) && length_ > Solid::kVoxel; ++step)
    own_.Set(step, CentralCell(source, StepOf(step, from, to), way_));
}

Vec3 Stick::StepOf(int step, const Vec3& from, const Vec3& to) {
  return from + (step + 0.5) / kSteps * (to - from);
}

void Stick::Passage::Set(int step, Solid::Cell cell) {
  fill[step] = static_cast<float>(cell.filled) / 255;
  log_depth[step] = kLogDepths[cell.quarters];
}

Stick::Passage Stick::Through(const Solid& solid, const Vec3& from, const Vec3& to) const {
  Passage passage;
  for (int step = 0; step < kSteps; ++step) {
    const Vec3 place = StepOf(step, from, to);
    passage.Set(step, solid.At(place));
    passage.joined[step] =
        IsOf(Limb::kLeg) && solid.At(Vec3(0, place.y(), place.z())).inside() ? 1 : 0;
  }
  return passage;
}

// 1 - cos. For little more, an arm may point anywhere between out, down and ahead, and a tail
// between back and down.
double Stick::Turn(const Vec3& way) const {
  constexpr double kDown = 0.1;
  constexpr double kAhead = 0.15;
  const double turn = 1 - way.dot(way_);
  if (!IsOf(Limb::kArm) && !IsOf(Limb::kTail)) return turn;
  const double out = std::max(IsOf(Limb::kArm) ? limb_->side * way.x() : -way.z(), 0.0);
  const double down = std::max(-way.y(), 0.0);
  const double ahead = IsOf(Limb::kArm) ? std::max(way.z(), 0.0) : 0;
  return std::min(turn, 1 - Vec3(out, down, ahead).norm() + kDown * down * down + kAhead * ahead);
}

double Stick::Cost(const Solid& target, const Vec3& from, const Vec3& to) const {
  constexpr double kHopeless = 20;
  const double length = (to - from).norm() + kShortest;
  const double turn = Turn((to - from) / length);
  if (turn > (role_ == kGirdle ? 1.0 : 0.7) && length_ > 0.02) return kHopeless + turn;

  const Passage passage = Through(target, from, to);
  double through = kFillPrice * (passage.fill - own_.fill).square().mean();
  if (limb_ == nullptr || limb_->kind != Limb::kTail) {
    const Steps thicker = passage.log_depth - own_.log_depth;
    const double thinner = std::min(thicker.mean(), 0.0F);
    through += kThinnessPrice * thinner * thinner +
               kTaperPrice * (thicker - thicker.mean()).square().mean();
  }
  const double longer = std::log(static_cast<float>(length / length_));
  double cost = kTurnPrice * turn +
                (role_ == kTrunk ? kTrunkLengthPrice : kLengthPrice) * longer * longer +
                (role_ == kGirdle ? 0.5 : 1) * through;
  if (role_ == kTrunk && way_.y() > 0.7) {
    cost += kNeckPrice * std::clamp(PinchOf(target, from, to) - own_pinch_ - 0.2, 0.0, 1.0);
  } else if (IsOf(Limb::kLeg)) {
    cost += kCrotchPrice * (passage.joined - own_.joined).abs().mean();
  } else if (role_ >= kUpper) {
    cost -= kReachReward * longer;
  }
  if (role_ == kLower && IsOf(Limb::kArm)) {
    for (const double past : {0.02, 0.035, 0.05})
      cost += target.At(Vec3(to + past / length * (to - from))).inside() ? kStopShortPrice : 0;
  }
  return cost;
}

}  // namespace smoothmap
