#pragma once

#include <optional>

#include "core/judge/trust/warning.h"
#include "core/surface/shape/landmark_distances.h"

namespace smoothmap {

// Warns if swapping two landmarks' targets would make the distances between landmarks agree much
// better, or else if the finished maps pass far from a landmark. It calls landmarks by their
// `names`, if they have any, and else by number.
// `distances` are on `measured`, which may be coarser than `sides`.
std::optional<Warning> CheckLandmarks(const Both<Side>& sides, const Both<PointMap>& maps,
                                      const Both<Side>& measured,
                                      const LandmarkDistances& distances,
                                      std::span<const std::string> names = {});

// The first of those tests alone, with the target's distances times `scale`.
std::optional<Warning> FindSwap(const Both<Side>& sides, const LandmarkDistances& distances,
                                double scale, std::span<const std::string> names);

Warning LeftOutWarning(const std::vector<uint32_t>& landmarks, std::span<const std::string> names);

}  // namespace smoothmap
