#pragma once

#include "asset/scene/allowance.h"
#include "transfer/retarget/stances.h"
#include "transfer/rig/playing.h"

namespace smoothmap {

// Says a source's clips in the terms of a target's skeleton. If a clip turns a bone's partner by D
// from its rest, in the scene, then it turns the bone by turn × D × turns[bone]⁻¹. Where one of the
// source's channels decides one of the target's, its keys keep their times and interpolation; where
// several do, they are sampled.
class ClipTranslator {
 public:
  // All must outlive it.
  ClipTranslator(const PairedRigs& rigs, const Asset& source, const Asset& target);

  StatusOr<Animation> Translate(const Animation& clip, const Allowance& allowance,
                                const StopCheck& stop) const;

  // By node. The target's have no matrices, which glTF does not let a clip drive.
  const std::vector<Transform>& rest(size_t side) const { return rests_[side]; }

 private:
  // A node on the source's way from one partner to the next; that may first lead up.
  struct Step {
    uint32_t node;
    bool is_up;
  };
  struct Follower {
    uint32_t node;
    uint32_t partner;
    uint32_t partner_above;         // of the paired bone above it, or kNone
    Eigen::Quaterniond turn_above;  // of that bone, or else of the body
    bool travels;                   // since no skin lies above it
  };
  using KeysByPath = std::array<const Keys*, 3>;

  std::vector<Step> WayBetween(uint32_t from, uint32_t to) const;
  Eigen::Affine3d ParentWorld(size_t side, uint32_t node) const;
  std::optional<Keys> Rotation(const Follower& bone, std::span<const Step> way,
                               std::span<const KeysByPath> given) const;
  Keys Translation(const Follower& bone, Keys keys) const;
  Keys Scale(const Follower& bone, Keys keys) const;
  Status AddTravels(std::span<const uint32_t> nodes, const Animation& clip,
                    const Allowance& allowance, const StopCheck& stop, Animation& translated) const;

  const PairedRigs& rigs_;
  Both<const Pose*> poses_;
  Both<std::vector<Transform>> rests_;
  std::vector<uint32_t> depths_;  // of the source's nodes
  std::vector<Follower> followers_;
};

}  // namespace smoothmap
