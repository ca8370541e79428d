#pragma once

#include <optional>

#include "core/judge/trust/warning.h"
#include "core/surface/shape/landmark_distances.h"

namespace smoothmap {

// Suggests a partial match if one mesh has wide openings that the other lacks, or has an opening
// and is much the smaller by the landmarks' scale. `distances` are on the sides `measured`.
std::optional<Warning> CheckWholeness(const Both<Side>& sides, const Both<Side>& measured,
                                      const LandmarkDistances& distances, const Both<bool>& is_hull,
                                      bool map_is_poor);

}  // namespace smoothmap
