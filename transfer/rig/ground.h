#pragma once

#include <optional>

#include "transfer/rig/playing.h"
#include "transfer/rig/rig_fit.h"
#include "transfer/rig/rigged_mesh.h"

namespace smoothmap {

// Lifts or lowers a refitted rig in its clips, so that its soles meet the ground when the source's
// do. `fit` and `source` must outlive it.
class Grounding {
 public:
  // None if the source has no legs.
  static std::optional<Grounding> Of(const RigFit& fit, const Asset& source,
                                     const RiggedMesh& rigged);

  // `refitted` is `given` as RigFit retargets it, and still names the source's nodes.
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
  std::vector<float> TimesOf(const Animation& clip) const;

  Soles source_;
  Soles target_;
  uint32_t root_;  // the lowest node that moves all the skin
  uint32_t above_;
};

}  // namespace smoothmap
