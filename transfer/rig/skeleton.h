#pragma once

#include <span>
#include <vector>

#include "asset/scene/skin_weights.h"
#include "transfer/body/joint.h"
#include "transfer/limbs/stand_in.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// Where a joint goes, and how it turns on the way, in the meshes' own space.
struct JointMove {
  Vec3 place;
  Eigen::Matrix3d turn;
  // For its travels in an animation. That of the hips is the legs' own, so that feet stay down.
  double scale = 1;
};

struct RefittedSkeleton {
  std::vector<JointMove> moves;
  Eigen::Matrix3d turn;  // of the body as a whole
};

// Moves each joint to where the skin around it went, and turns it with the skin that it carries, so
// that a rotation of the joint means the same on the target as on the source.
StatusOr<RefittedSkeleton> RefitSkeleton(const Correspondence& link, std::span<const Joint> joints,
                                         std::span<const SkinWeights> skin,
                                         const std::optional<StandIn>& stand_in = std::nullopt);

// The rotation, scale and shift that best stand for the whole map from the source to the target.
// Meshes that stand upright are not tilted for less than their shapes differ anyway.
Eigen::Affine3d OverallSimilarity(const Correspondence& link);

// Whether that is all that the map does.
bool IsOntoACopy(const Correspondence& link);

// A rig that was saved in a pose has `bend` at a joint: its skin's motion since it was bound, less
// that of the joint above. Returns the same for the refitted joint, which is bent no more than
// that, and less where the target holds the limb straighter.
Eigen::Affine3d RefitBend(const Eigen::Affine3d& bend, const Vec3& old_place,
                          const JointMove& joint, const JointMove& above);

}  // namespace smoothmap
