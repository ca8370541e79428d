// Two eyes over a mouth, told by geometry alone. They give landmarks where a caller has none.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "transfer/face/aperture.h"

namespace smoothmap {

struct Countenance {
  std::vector<Aperture> apertures;  // its right eye, its left eye and its mouth
  // The corners and the upper middle of each; then its nose.
  std::vector<uint32_t> landmarks;
  // To spans between the eyes, from their middle: x is to its left, y up and z forward.
  Eigen::Affine3d to_spans;
  Eigen::AlignedBox3d box;     // of the whole mesh, in those
  bool ends_in_a_cut = false;  // an open border at its bottom

  // For a face of roughly human proportions.
  static std::optional<Countenance> Of(const Anatomy& anatomy);

  // Whether the mesh is no more than a bust. A big-headed character may be as short, but is closed.
  bool IsOfAHead() const { return box.min().y() > (ends_in_a_cut ? -6 : -3.3); }
};

}  // namespace smoothmap
