// A figure's skin as a linear function of its bones' ends, and of two girths a bone.
#pragma once

#include <vector>

#include "transfer/body/figure.h"

namespace smoothmap {

// A point as a linear function of a build's numbers.
struct LinearPoint {
  struct Term {
    uint32_t number;
    Vec3 direction;
  };
  std::vector<Term> terms;

  void Add(uint32_t number, const Vec3& direction) { terms.push_back({number, direction}); }
  Vec3 At(const Eigen::VectorXd& numbers) const {
    Vec3 sum = Vec3::Zero();
    for (const auto& [number, direction] : terms) sum += numbers[number] * direction;
    return sum;
  }
};

// One shape of a puppet.
struct Build {
  Eigen::VectorXd numbers;             // each pivot's place, and then each bone's girths
  std::vector<Eigen::Matrix3d> turns;  // of each bone, from its direction alone

  auto place(size_t pivot) { return numbers.segment<3>(3 * pivot); }
  Vec3 place(size_t pivot) const { return numbers.segment<3>(3 * pivot); }
};

class Puppet {
 public:
  // A joint of the trunk or of a limb, or a limb's tip.
  struct Pivot {
    uint32_t joint;  // kNone for a tip
    Vec3 place;
  };
  struct Bone {
    uint32_t start;
    uint32_t end;
    uint32_t before;  // the bone that ends at its start, or kNone
    uint32_t limb;    // kNone in the trunk
    double length;
    Eigen::Matrix3d frame;  // its direction, and those of its two girths
  };
  // A point's share of one bone, and its place in that bone's frame.
  struct Tie {
    uint32_t bone;
    double share;
    Vec3 local;
  };
  using Binding = std::vector<Tie>;

  // `figure` must outlive it.
  explicit Puppet(const Figure& figure);

  const Figure& figure() const { return figure_; }
  const std::vector<Pivot>& pivots() const { return pivots_; }
  // Those of the trunk come first.
  const std::vector<Bone>& bones() const { return bones_; }
  size_t trunk_bones() const { return trunk_bones_; }
  // A limb's pivots, with its tip.
  const std::vector<uint32_t>& chain(size_t limb) const { return chains_[limb]; }
  uint32_t PivotOf(uint32_t joint) const { return pivot_of_[joint]; }
  // The limb's bone that a joint moves with; kNone in the trunk.
  uint32_t BoneOf(uint32_t joint) const { return bone_of_[joint]; }
  uint32_t GirthsOf(size_t bone) const { return 3 * pivots_.size() + 2 * bone; }

  Build Rest() const;
  void SetTurns(Build& build) const;

  // What no limb moves goes with the nearest bones of the trunk.
  Binding Bind(const Vec3& place, const SkinWeights& weights) const;
  void AddPivot(uint32_t pivot, const Eigen::Matrix3d& factor, LinearPoint& point) const;
  // Replaces the terms of `point`.
  void Express(const Binding& binding, const Build& build, LinearPoint& point) const;
  Vec3 Place(const Binding& binding, const Build& build) const;
  static Vec3 Turned(const Binding& binding, const Build& build, const Vec3& normal);

 private:
  uint32_t NewPivot(uint32_t joint, const Vec3& place);
  void NewBone(uint32_t start, uint32_t end, uint32_t limb);

  const Figure& figure_;
  std::vector<Pivot> pivots_;
  std::vector<Bone> bones_;
  size_t trunk_bones_ = 0;
  std::vector<std::vector<uint32_t>> chains_;
  std::vector<uint32_t> pivot_of_;
  std::vector<uint32_t> bone_of_;
};

}  // namespace smoothmap
