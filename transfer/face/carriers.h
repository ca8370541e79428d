// The vertices that show how an organ's two carriers move, and the rigid motions that they give.
#pragma once

#include <vector>

#include "transfer/face/interior.h"

namespace smoothmap {

class Carriers {
 public:
  struct Witness {
    uint32_t vertex;
    double weight;
  };

  // Teeth show a jaw best. Without any, the lining does, and without that the chin.
  Carriers(const Visage& visage, const Organ& organ, const Interior* interior);

  // Each is still if a fair share of its witnesses is, and else the motion of most of them.
  Both<Eigen::Affine3d> Fit(const Sheet& sheet, std::span<const Vec3> offsets) const;

  // Those of the lower one are empty for an eye with nothing in it.
  const std::vector<Witness>& witnesses(size_t carrier) const { return witnesses_[carrier]; }

 private:
  Both<std::vector<Witness>> witnesses_;
  double width_;
};

}  // namespace smoothmap
