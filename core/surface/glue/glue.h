// Where a surface is fused to itself, as a scanner fuses a hand to a hip. Lengths are at unit area.
#pragma once

#include "core/surface/glue/manifold.h"

namespace smoothmap {

// A vertex lies in a crease if the surface enters the ball that touches it there.
struct Probe {
  double radius;
  double depth;  // by this share of the radius
};

// An edge across glue.
struct Seam {
  VertexPair ends;
  double width;  // its share of the glue's length
  double jump;   // the least by which its ends lie further apart over the skin
};

struct Glue {
  std::vector<uint32_t> faces;  // ascending
  std::vector<Seam> seams;
  double gain = 0;  // the most by which a way grows without it
};

// Glue lies in creases and around handles. There is none unless it gains more than `least_gain`.
Glue FindGlue(const Manifold& manifold, const Probe& probe, double least_gain);

}  // namespace smoothmap
