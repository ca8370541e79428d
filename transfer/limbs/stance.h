#pragma once

#include <optional>

#include "transfer/limbs/embedding.h"

namespace smoothmap {

// A target, turned so that it stands and faces as a figure does, with that laid into it.
struct Stance {
  Body body;
  StickFit embedding;
  std::vector<Tack> tacks;
  bool knows_front = true;          // or else it was taken as it came
  bool looks_back = false;          // whether its face and its feet disagree on that
  std::optional<Solid> robed = {};  // if the legs were found under a robe: the solid with that
};

// The best of the turns that take axes to axes; with `aligned`, only that of the figure's own file.
// `tacks` are in the coordinates of the figure and of the outline. None if it has no inside.
StatusOr<std::optional<Stance>> FindStance(const Figure& figure, const Outline& outline,
                                           const Body& body, std::span<const Tack> tacks,
                                           bool aligned, const StopCheck& stop);

}  // namespace smoothmap
