#pragma once

#include <vector>

#include "core/surface/shape/landmark_distances.h"

namespace smoothmap {

// What the distances between the landmarks say, before anything is fitted.
struct LandmarkSurvey {
  double scale = 1;     // the median ratio of a distance on the first side to that on the second
  double scatter = 0;   // the median |log| of those ratios over `scale`
  Both<double> span{};  // the median distance
  // Those whose distances fit far worse than the others' do, ascending.
  std::vector<uint32_t> outliers;

  static constexpr size_t kLeastVoters = 7;  // fewer cannot outvote one

  // Of at least two landmarks. Two wholes may be of quite different build.
  static LandmarkSurvey Of(const Both<Side>& sides, const LandmarkDistances& distances,
                           bool wholes = false);
};

}  // namespace smoothmap
