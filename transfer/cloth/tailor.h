#pragma once

#include "transfer/cloth/drape.h"

namespace smoothmap {

// By vertex of the clothes, as the caller numbers them.
struct TailoredClothes {
  SurfaceMotion motion;
  std::vector<Eigen::Matrix3d> turns;  // of their normals
  double bare_share = 0;               // of their area: where the new body still shows through
};

// Takes clothes from one body to another. They lie on the first by `worn`, a link in place, and
// `link` leads from that body to the second.
StatusOr<TailoredClothes> TailorClothes(const Correspondence& worn, const Correspondence& link,
                                        const Allowance& allowance);

}  // namespace smoothmap
