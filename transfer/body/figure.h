// A rigged character as a trunk with limbs. They are told by the skin that they move, never by
// their names.
#pragma once

#include <optional>
#include <vector>

#include "transfer/body/joint_tree.h"

namespace smoothmap {

struct Limb {
  enum Kind { kLeg, kArm, kHead, kTail };

  Kind kind;
  int side;                     // the sign of x: 1 is its left, and 0 the middle
  uint32_t hub;                 // the joint that it hangs from
  std::vector<uint32_t> chain;  // from its root on, without a collar bone or fingers
  std::vector<Vec3> line;       // their places, and the tip of the last
  Vec3 middle;
  Vec3 end;            // of its skin
  size_t planted = 0;  // from this place in the chain on, a leg's skin rests on the ground
};

struct Figure {
  Body body;  // it stands
  JointTree tree;
  std::vector<uint32_t> twins;  // by joint
  std::vector<uint32_t> trunk;  // parents first
  // The joints of the trunk where limbs branch, each with the place in this list of the one above.
  struct Hub {
    uint32_t joint;
    uint32_t above;
  };
  std::vector<Hub> hubs;
  std::vector<Limb> limbs;  // none unless it stands on pairs of legs, with y up

  // None if it has no body. `weights` are by the mesh's vertices.
  static StatusOr<std::optional<Figure>> Of(const Mesh& mesh, std::span<const Joint> joints,
                                            std::span<const SkinWeights> weights,
                                            const StopCheck& stop);

  size_t CountOf(Limb::Kind kind) const { return std::ranges::count(limbs, kind, &Limb::kind); }
  // In its file's units.
  double GivenHeight() const {
    return body.box.sizes().y() / body.from_given.linear().col(0).norm();
  }
  // The place in `limbs` of the one that holds a joint, or kNone.
  uint32_t LimbOf(uint32_t joint) const;
  // The head's joint that moves most skin, or kNone.
  uint32_t Skull() const;
  // The vertex at a limb's end, of the mesh that it was made from.
  uint32_t EndVertex(const Limb& limb, const Mesh& mesh) const;
  // Such as "left arm" or "right hind leg".
  std::string NameOf(const Limb& limb) const;
};

}  // namespace smoothmap
