#pragma once

#include <span>
#include <vector>

#include "core/base/index_lists.h"
#include "core/mesh/geometry.h"
#include "core/transfer/skin.h"

namespace smoothmap {

struct Joint {
  uint32_t parent = kNone;
  Eigen::Affine3d bind = Eigen::Affine3d::Identity();  // its frame in the mesh's space, at rest
};

// Each parent before its children. There must be no cycle.
std::vector<uint32_t> ParentsFirst(std::span<const Joint> joints);

// A joint's frame in its parent's.
Eigen::Affine3d LocalFrame(std::span<const Joint> joints, size_t joint);

// Moves each joint to where the skin around it went, and turns it with the skin that it carries, so
// that a rotation of the joint means the same on the target as on the source. Frames are not
// scaled.
std::vector<Joint> RefitSkeleton(const Correspondence& link, std::span<const Joint> joints,
                                 std::span<const SkinWeights> skin);

// The rotation, scale and shift that best stand for the whole map from the source to the target.
Eigen::Affine3d OverallSimilarity(const Correspondence& link);

}  // namespace smoothmap
