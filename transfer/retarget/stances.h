// How two paired skeletons differ at rest.
#pragma once

#include "transfer/rig/rig_fit.h"

namespace smoothmap {

// Lists are by node of the target, and turns are in the scenes' space.
struct PairedRigs {
  std::vector<uint32_t> partners;  // nodes of the source, or kNone
  // What takes the partner from its rest to the bone's, as from an A to a T.
  std::vector<Eigen::Quaterniond> turns;
  // For a bone that hangs from no skin, as a foot does from its handle: the one to stay with.
  std::vector<uint32_t> leads;
  Eigen::Quaterniond turn = Eigen::Quaterniond::Identity();  // of the body as a whole
  double scale = 1;
  double stride = 1;      // the scale of the legs, and so of travel
  double foot_scale = 1;  // only from the bones alone

  // From the source's rig, fitted into the target. On a `copy` of the source,
  // they differ by that similarity alone.
  static PairedRigs Fitted(std::vector<uint32_t> partners, const RigFit& fit, const Asset& target,
                           const std::optional<Eigen::Matrix3d>& copy);
  // From the bones alone.
  static PairedRigs Bare(std::vector<uint32_t> partners, const Asset& source, const Asset& target);
};

// Without its scale. A mirror counts as its half turn, which conjugates rotations alike.
Eigen::Quaterniond AxesOf(const Eigen::Affine3d& world);

// By node: the nearest one above it that has a partner, or kNone.
std::vector<uint32_t> PairedAbove(const Pose& pose, std::span<const uint32_t> partners);

// By node: whether it is the heaviest of some vertex, and can move.
std::vector<bool> OwnersOfSkin(const Asset& asset, std::span<const SkinWeights> weights);

}  // namespace smoothmap
