// How all that is hidden in an organ moves: with two rigid carriers, and near the rim with that.
// A mouth's carriers are its jaws. An eye's are the skull, as kUpper, and the eyeball.
#pragma once

#include <vector>

#include "transfer/face/membrane.h"
#include "transfer/face/visage.h"

namespace smoothmap {

class Interior {
 public:
  struct Member {
    uint32_t vertex;
    double lower;         // its share of that carrier
    double softness = 0;  // how far it follows the rim
  };

  static StatusOr<Interior> Of(const Visage& visage, const Organ& organ, const StopCheck& stop);

  // Sets the members' offsets from those of the skin. With b the blend of the carriers' offsets,
  // and h harmonic with the skin's offsets less b around it, they are b + softness · h.
  void Fill(const Sheet& sheet, const Both<Eigen::Affine3d>& carriers,
            std::vector<Vec3>& offsets) const;

  const std::vector<Member>& members() const { return members_; }
  const std::vector<Member>& held() const { return held_; }

 private:
  std::vector<Member> members_;  // of the lining and the contents
  std::vector<Member> held_;     // the skin around the lining
  Membrane lining_;
};

}  // namespace smoothmap
