// A figure's sticks, laid into another body. docs/rigs.md has the costs.
#pragma once

#include <optional>

#include "transfer/body/figure.h"
#include "transfer/limbs/sites.h"

namespace smoothmap {

// A landmark, in each body's own coordinates.
struct Tack {
  Vec3 source;
  Vec3 target;
  SkinWeights weights;
  bool gave_way = false;  // to its twin's mirror image
};

// The joints of a stick figure: one for each hub, and then a root, a middle and an end for each
// limb.
struct Knots {
  std::vector<Vec3> places;
  size_t hub_count = 0;

  // A hub lies between the roots of its limbs.
  static Knots Of(const Figure& figure);

  size_t RootOf(size_t limb) const { return hub_count + 3 * limb; }
  const Vec3& End(size_t limb) const { return places[RootOf(limb) + 2]; }
};

struct StickFit {
  Knots knots;
  double cost = 0;
  std::vector<double> limb_costs;
};

// The cheapest places among `sites`; none if there are too few of those.
std::optional<StickFit> Embed(const Figure& figure, const Body& target, const Sites& sites,
                              std::span<const Tack> tacks);

}  // namespace smoothmap
