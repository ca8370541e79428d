#pragma once

#include <optional>

#include "transfer/rig/playing.h"
#include "transfer/rig/rig_fit.h"
#include "transfer/rig/rigged_mesh.h"

namespace smoothmap {

// By node.
std::vector<bool> BelowTheKnees(const Figure& figure);

// Lifts or lowers a target's rig in its clips, so that its soles meet the ground when the source's
// do.
class Grounding {
 public:
  struct Walker {
    const Pose& pose;
    std::span<const Transform> rest;  // must outlive the grounding, as `pose` must
    RiggedMesh mesh;
    std::vector<bool> is_low;  // by node: whether its skin may be a sole
    Vec3 up;
    double height;
  };
  // `moved` marks the target's nodes that a lift must take along. None if either has no soles.
  static std::optional<Grounding> Of(const Walker& source, const Walker& target,
                                     const std::vector<bool>& moved);
  // For a refitted rig; `fit` and `source` must outlive it. None if the source has no legs.
  static std::optional<Grounding> Of(const RigFit& fit, const Asset& source,
                                     const RiggedMesh& rigged);

  // `refitted` is what the target plays for `given`.
  Status Apply(const Animation& given, Animation& refitted, const StopCheck& stop);

 private:
  struct Soles {
    Player player;
    Vec3 up;
    double floor;
    double height;

    // Of the lowest point above the floor, as a share of the body's.
    double Clearance() const;
  };

  Grounding(Soles source, Soles target, uint32_t root, uint32_t above)
      : source_(std::move(source)), target_(std::move(target)), root_(root), above_(above) {}

  Soles source_;
  Soles target_;
  uint32_t root_;  // the lowest node that moves all the skin
  uint32_t above_;
};

}  // namespace smoothmap
