#pragma once

#include <array>

#include "transfer/body/figure.h"

namespace smoothmap {

// One straight piece of a figure, and what it costs to lay it along a line in another body.
class Stick {
 public:
  enum Role { kTrunk, kGirdle, kUpper, kLower };

  // `limb` is null for the trunk.
  Stick(const Solid& source, const Vec3& from, const Vec3& to, Role role, const Limb* limb);

  const Vec3& way() const { return way_; }
  double Cost(const Solid& target, const Vec3& from, const Vec3& to) const;

 private:
  static constexpr int kSteps = 5;
  using Steps = Eigen::Array<float, kSteps, 1>;

  // What a line passes through.
  struct Passage {
    Steps fill;
    Steps log_depth;
    Steps joined;  // 1 where the mirror plane beside it is solid

    void Set(int step, Solid::Cell cell);
  };
  static Vec3 StepOf(int step, const Vec3& from, const Vec3& to);
  Passage Through(const Solid& solid, const Vec3& from, const Vec3& to) const;
  double Turn(const Vec3& way) const;

  bool IsOf(Limb::Kind kind) const { return role_ >= kUpper && limb_->kind == kind; }

  Role role_;
  const Limb* limb_;
  Vec3 way_;
  double length_;
  Passage own_;
  float own_pinch_;
};

}  // namespace smoothmap
