#pragma once

#include <span>
#include <vector>

#include "asset/scene/skin_weights.h"
#include "transfer/body/body.h"
#include "transfer/body/joint.h"

namespace smoothmap {

// A skeleton with the skin that each branch of it carries, in a body's coordinates.
class JointTree {
 public:
  // `weights` are by sample of the body. A joint that carries skin but hangs from none, as a
  // foot does from its handle, is hung from the joint of the skin beside it.
  JointTree(const Body& body, std::span<const Joint> joints, std::vector<SkinWeights> weights);

  size_t size() const { return joints_.size(); }
  const Vec3& place(uint32_t joint) const { return joints_[joint].place; }
  uint32_t parent(uint32_t joint) const { return joints_[joint].parent; }
  std::span<const uint32_t> children(uint32_t joint) const { return children_[joint]; }
  // Depth first: all joints, and those from one down.
  std::span<const uint32_t> order() const { return order_; }
  std::span<const uint32_t> Branch(uint32_t joint) const {
    return order().subspan(ranks_[joint], sizes_[joint]);
  }
  bool Holds(uint32_t joint, uint32_t below) const {
    return ranks_[below] - ranks_[joint] < sizes_[joint];
  }

  // Shares of the skin: a joint's own, and its branch's.
  double own_mass(uint32_t joint) const { return own_masses_[joint]; }
  double mass(uint32_t joint) const { return masses_[joint]; }
  // The middle of a branch's skin, or of its joints if it has none.
  const Vec3& centre(uint32_t joint) const { return centres_[joint]; }
  // By sample of the body.
  const std::vector<SkinWeights>& weights() const { return weights_; }
  double Carried(uint32_t joint, size_t sample) const;

  // Each joint's mirror image, which may be itself; or kNone.
  std::vector<uint32_t> Twins() const;

 private:
  void Index(const Body& body);
  bool Rehang(const Body& body);

  std::vector<Joint> joints_;
  std::vector<SkinWeights> weights_;
  IndexLists children_;  // the last list has the roots
  std::vector<uint32_t> order_;
  std::vector<uint32_t> ranks_;
  std::vector<uint32_t> sizes_;
  std::vector<double> own_masses_;
  std::vector<double> masses_;
  std::vector<Vec3> centres_;
};

}  // namespace smoothmap
