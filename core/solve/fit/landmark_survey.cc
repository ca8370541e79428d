#include "core/solve/fit/landmark_survey.h"

#include <algorithm>
#include <cmath>

namespace smoothmap {
namespace {

double Quantile(std::vector<double> values, double share) {
  const auto place =
      values.begin() + static_cast<size_t>(share * static_cast<double>(values.size()));
  std::ranges::nth_element(values, place);
  return *place;
}

// From each landmark to each of the chosen others, on both sides.
using Lengths = std::vector<std::vector<Both<double>>>;

template <typename Measure>
Lengths LengthsBy(size_t count, std::span<const uint32_t> chosen, const Measure& measure) {
  Lengths lengths(count);
  for (size_t l = 0; l < count; ++l) {
    for (size_t c = 0; c < chosen.size(); ++c) {
      if (chosen[c] != l) lengths[l].push_back({measure(0, l, c) + 1e-9, measure(1, l, c) + 1e-9});
    }
  }
  return lengths;
}

template <typename Value>
double MedianOver(const Lengths& lengths, const Value& value) {
  std::vector<double> values;
  for (const auto& row : lengths) {
    for (const auto& [first, second] : row) values.push_back(value(first, second));
  }
  return Quantile(std::move(values), 0.5);
}

// For each landmark, by how much most of its distances are off, over the median distance. A longer
// limb adds the same to all distances from its tip; with `any_limbs`, that does not count.
std::vector<double> Misfits(const Lengths& lengths, bool any_limbs) {
  constexpr double kLongestLimb = 0.4;
  const double scale = MedianOver(lengths, std::divides());
  const double span = MedianOver(lengths, [](double first, double /*second*/) { return first; });
  std::vector<double> misfits;
  for (const auto& row : lengths) {
    std::vector<double> gaps;
    gaps.reserve(row.size());
    for (const auto& [first, second] : row) gaps.push_back((first - scale * second) / span);
    const double limb =
        any_limbs ? std::clamp(Quantile(gaps, 0.5), -kLongestLimb, kLongestLimb) : 0;
    for (double& gap : gaps) gap = std::abs(gap - limb);
    misfits.push_back(Quantile(std::move(gaps), 0.6));
  }
  return misfits;
}

}  // namespace

LandmarkSurvey LandmarkSurvey::Of(const Both<Side>& sides, const LandmarkDistances& distances,
                                  bool wholes) {
  const size_t count = sides[0].landmarks.size();
  const Lengths along = LengthsBy(count, distances.chosen, [&](size_t side, size_t l, size_t c) {
    return distances.fields[side][c].distance[sides[side].landmarks[l]];
  });
  LandmarkSurvey survey;
  survey.scale = MedianOver(along, std::divides());
  survey.scatter = MedianOver(along, [&](double first, double second) {
    return std::abs(std::log(first / second / survey.scale));
  });
  survey.span = {MedianOver(along, [](double first, double /*second*/) { return first; }),
                 MedianOver(along, [](double /*first*/, double second) { return second; })};
  if (count < kLeastVoters) return survey;

  // A hole lengthens the ways along a surface, and a pose changes the straight lines. A landmark is
  // wrong if it is far off by the measure that holds better, and not fine by the other.
  const Lengths straight = LengthsBy(count, distances.chosen, [&](size_t side, size_t l, size_t c) {
    const std::vector<Vec3>& places = sides[side].surface().positions;
    return (places[sides[side].landmarks[l]] - places[sides[side].landmarks[distances.chosen[c]]])
        .norm();
  });
  std::array misfits = {Misfits(along, wholes), Misfits(straight, wholes)};
  if (Quantile(misfits[1], 0.5) < Quantile(misfits[0], 0.5)) std::swap(misfits[0], misfits[1]);
  const double limit = std::max(3 * Quantile(misfits[0], 0.5), 0.2);
  for (uint32_t l = 0; l < count; ++l) {
    if (misfits[0][l] > limit && misfits[1][l] > limit / 2) survey.outliers.push_back(l);
  }
  return survey;
}

}  // namespace smoothmap
