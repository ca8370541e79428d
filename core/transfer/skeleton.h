#pragma once

#include <span>
#include <vector>

#include "core/rig/joint.h"
#include "core/rig/skin_weights.h"
#include "core/transfer/correspondence.h"

namespace smoothmap {

// Moves each joint to where the skin around it went, and turns it with the skin that it carries, so
// that a rotation of the joint means the same on the target as on the source. Frames are not
// scaled.
std::vector<Joint> RefitSkeleton(const Correspondence& link, std::span<const Joint> joints,
                                 std::span<const SkinWeights> skin);

// The rotation, scale and shift that best stand for the whole map from the source to the target.
Eigen::Affine3d OverallSimilarity(const Correspondence& link);

}  // namespace smoothmap
