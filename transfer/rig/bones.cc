#include "transfer/rig/bones.h"

#include <algorithm>

namespace smoothmap {

Bones::Bones(std::span<const Joint> joints) : joints_(joints) {
  children_ = IndexLists::Collect(joints.size(), [&](const auto& add) {
    for (uint32_t j = 0; j < joints.size(); ++j) {
      if (joints[j].parent != kNone) add(joints[j].parent, j);
    }
  });
}

Vec3 Bones::Offset(uint32_t joint, const Vec3& position) const {
  constexpr size_t kMostChildren = 16;
  const Vec3 from_joint = position - joints_[joint].place;
  Vec3 least = from_joint;
  for (const uint32_t child :
       children_[joint].first(std::min(children_[joint].size(), kMostChildren))) {
    const Vec3 bone = joints_[child].place - joints_[joint].place;
    const Vec3 offset =
        from_joint -
        std::clamp(bone.normalized().dot(from_joint), 0.0, bone.norm()) * bone.normalized();
    if (offset.squaredNorm() < least.squaredNorm()) least = offset;
  }
  return least;
}

double Bones::MeanDistance(const SkinWeights& weights, const Vec3& position) const {
  double mean = 0;
  for (const auto& [joint, weight] : weights) mean += weight * Offset(joint, position).norm();
  return mean;
}

}  // namespace smoothmap
