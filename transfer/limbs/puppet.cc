#include "transfer/limbs/puppet.h"

#include <algorithm>
#include <cmath>

namespace smoothmap {

Puppet::Puppet(const Figure& figure)
    : figure_(figure), pivot_of_(figure.tree.size(), kNone), bone_of_(figure.tree.size(), kNone) {
  const JointTree& tree = figure.tree;
  for (const uint32_t joint : figure.trunk) {
    uint32_t above = tree.parent(joint);
    while (above != kNone && pivot_of_[above] == kNone) above = tree.parent(above);
    const uint32_t pivot = NewPivot(joint, tree.place(joint));
    if (above != kNone) NewBone(pivot_of_[above], pivot, kNone);
  }
  for (const Limb& limb : figure.limbs) {
    std::vector<uint32_t>& chain = chains_.emplace_back();
    for (size_t k = 0; k < limb.line.size(); ++k)
      chain.push_back(NewPivot(k < limb.chain.size() ? limb.chain[k] : kNone, limb.line[k]));
    if (limb.kind == Limb::kHead) NewBone(pivot_of_[limb.hub], chain[0], kNone);
  }
  trunk_bones_ = bones_.size();
  for (uint32_t l = 0; l < chains_.size(); ++l) {
    for (size_t k = 0; k + 1 < chains_[l].size(); ++k) {
      for (const uint32_t joint : tree.Branch(pivots_[chains_[l][k]].joint))
        bone_of_[joint] = bones_.size();
      NewBone(chains_[l][k], chains_[l][k + 1], l);
    }
  }
}

uint32_t Puppet::NewPivot(uint32_t joint, const Vec3& place) {
  if (joint != kNone) pivot_of_[joint] = pivots_.size();
  pivots_.push_back({joint, place});
  return pivots_.size() - 1;
}

void Puppet::NewBone(uint32_t start, uint32_t end, uint32_t limb) {
  constexpr double kShortest = 1e-3;
  const Vec3 vector = pivots_[end].place - pivots_[start].place;
  const Vec3 way = vector.norm() < kShortest ? Vec3::UnitY() : vector.normalized();
  const Vec3 across = std::abs(way.x()) < 0.7 ? Vec3::UnitX() : Vec3::UnitY();
  Eigen::Matrix3d frame;
  frame.col(0) = way;
  frame.col(1) = (across - way.dot(across) * way).normalized();
  frame.col(2) = way.cross(frame.col(1));
  const auto before = std::ranges::find(bones_, start, &Bone::end);
  bones_.push_back({start, end,
                    before == bones_.end() ? kNone : static_cast<uint32_t>(before - bones_.begin()),
                    limb, std::max(vector.norm(), kShortest), frame});
}

Build Puppet::Rest() const {
  Build build{Eigen::VectorXd::Ones(GirthsOf(bones_.size())),
              {bones_.size(), Eigen::Matrix3d::Identity()}};
  for (size_t p = 0; p < pivots_.size(); ++p) build.place(p) = pivots_[p].place;
  return build;
}

void Puppet::SetTurns(Build& build) const {
  for (size_t b = 0; b < bones_.size(); ++b) {
    const Bone& bone = bones_[b];
    const Eigen::Matrix3d above =
        bone.before == kNone ? Eigen::Matrix3d::Identity() : build.turns[bone.before];
    build.turns[b] =
        ShortestTurn(above * bone.frame.col(0), build.place(bone.end) - build.place(bone.start)) *
        above;
  }
}

Puppet::Binding Puppet::Bind(const Vec3& place, const SkinWeights& weights) const {
  constexpr double kBlend = 0.015;
  constexpr double kLeastShare = 0.01;
  const auto local = [&](const Bone& bone) -> Vec3 {
    return bone.frame.transpose() * (place - pivots_[bone.start].place);
  };
  Binding binding;
  double left = 1;
  for (const auto& [joint, weight] : weights) {
    if (weight == 0 || bone_of_[joint] == kNone) continue;
    const auto known = std::ranges::find(binding, bone_of_[joint], &Tie::bone);
    if (known != binding.end()) {
      known->share += weight;
    } else {
      binding.push_back({bone_of_[joint], weight, local(bones_[bone_of_[joint]])});
    }
    left -= weight;
  }
  if (left > 1e-4) {
    // A trunk of one joint has no bones of its own.
    Eigen::ArrayXd nearness(trunk_bones_ > 0 ? trunk_bones_ : bones_.size());
    for (int b = 0; b < nearness.size(); ++b) {
      const double along = local(bones_[b]).x();
      nearness[b] = -std::abs(along - std::clamp(along, 0.0, bones_[b].length)) / kBlend;
    }
    nearness = ((nearness - nearness.maxCoeff()).exp() - kLeastShare).max(0);
    for (uint32_t b = 0; b < nearness.size(); ++b) {
      if (nearness[b] > 0)
        binding.push_back({b, left * nearness[b] / nearness.sum(), local(bones_[b])});
    }
  }
  return binding;
}

void Puppet::AddPivot(uint32_t pivot, const Eigen::Matrix3d& factor, LinearPoint& point) const {
  for (uint32_t axis = 0; axis < 3; ++axis) point.Add(3 * pivot + axis, factor.col(axis));
}

// What lies past a bone's ends grows with its mean girth.
void Puppet::Express(const Binding& binding, const Build& build, LinearPoint& point) const {
  point.terms.clear();
  for (const auto& [b, share, local] : binding) {
    const Bone& bone = bones_[b];
    const double along = std::clamp(local.x() / bone.length, 0.0, 1.0);
    if (along < 1) AddPivot(bone.start, share * (1 - along) * Eigen::Matrix3d::Identity(), point);
    if (along > 0) AddPivot(bone.end, share * along * Eigen::Matrix3d::Identity(), point);
    const Eigen::Matrix3d frame = share * build.turns[b] * bone.frame;
    const Vec3 past = (local.x() - along * bone.length) / 2 * frame.col(0);
    for (const uint32_t axis : {1, 2})
      point.Add(GirthsOf(b) + axis - 1, past + local[axis] * frame.col(axis));
  }
}

Vec3 Puppet::Place(const Binding& binding, const Build& build) const {
  LinearPoint point;
  point.terms.reserve(8 * binding.size());
  Express(binding, build, point);
  return point.At(build.numbers);
}

Vec3 Puppet::Turned(const Binding& binding, const Build& build, const Vec3& normal) {
  Vec3 sum = Vec3::Zero();
  for (const Tie& tie : binding) sum += tie.share * (build.turns[tie.bone] * normal);
  return sum.normalized();
}

}  // namespace smoothmap
