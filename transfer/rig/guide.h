#pragma once

#include <optional>

#include "transfer/limbs/stand_in.h"

namespace smoothmap {

// What is known of a rig beside the map.
struct RigGuide {
  struct Target {  // as its file has it
    Outline outline;
    Body body;
  };

  std::optional<Figure> figure;
  std::optional<Target> target;
  std::optional<StandIn> stand_in;   // if the match was made from one
  std::optional<size_t> other_legs;  // the target's count, if that is why the figure does not fit
  bool is_opened = false;            // whether the stand-in's match found glue on the target

  // On an unlike build, a map also jumps where nothing is fused, as under a chin or a hat's brim.
  bool MapMayJump() const { return stand_in.has_value() && !stand_in->is_alike(); }
};

}  // namespace smoothmap
