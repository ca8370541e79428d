#pragma once

#include <span>

#include "asset/scene/skin_weights.h"
#include "transfer/body/joint.h"

namespace smoothmap {

// A joint's bones run to its children. `joints` must outlive it.
class Bones {
 public:
  explicit Bones(std::span<const Joint> joints);

  // From the nearest point of a joint's bones to `position`.
  Vec3 Offset(uint32_t joint, const Vec3& position) const;
  double MeanDistance(const SkinWeights& weights, const Vec3& position) const;

 private:
  std::span<const Joint> joints_;
  IndexLists children_;
};

}  // namespace smoothmap
