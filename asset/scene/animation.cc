#include "asset/scene/animation.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace smoothmap {
namespace {

// Times at which straight lines follow all of these keys.
std::vector<float> SamplingTimes(const std::set<const Keys*>& all) {
  constexpr int kCubicPieces = 16;
  std::vector<float> times;
  for (const Keys* keys : all) {
    times.insert(times.end(), keys->times.begin(), keys->times.end());
    for (size_t k = 1; k < keys->times.size(); ++k) {
      const auto between = [&](float share) {
        return std::lerp(keys->times[k - 1], keys->times[k], share);
      };
      if (keys->interpolation == Interpolation::kStep) times.push_back(between(0.999F));
      for (int i = 1; keys->interpolation == Interpolation::kCubic && i < kCubicPieces; ++i)
        times.push_back(between(static_cast<float>(i) / kCubicPieces));
    }
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

}  // namespace

double Keys::At(double time, size_t column) const {
  const auto value = [&](size_t key, int side = 0) -> double {
    return values[(rows_per_key() * key + rows_per_key() / 2 + side) * width() + column];
  };
  const size_t after = std::ranges::upper_bound(times, time) - times.begin();
  if (after == 0) return value(0);
  if (after == times.size() || interpolation == Interpolation::kStep) return value(after - 1);
  const double span = double{times[after]} - times[after - 1];
  const double t = (time - times[after - 1]) / span;
  if (interpolation == Interpolation::kLinear) return std::lerp(value(after - 1), value(after), t);
  return std::lerp(value(after - 1), value(after), t * t * (3 - 2 * t)) +
         span * t * (1 - t) * ((1 - t) * value(after - 1, 1) - t * value(after, -1));
}

Eigen::Quaterniond Keys::RotationAt(double time) const {
  const auto by_columns = [&](double at) {
    return Eigen::Quaterniond(At(at, 3), At(at, 0), At(at, 1), At(at, 2)).normalized();
  };
  const auto after = std::ranges::upper_bound(times, time);
  if (interpolation != Interpolation::kLinear || after == times.begin() || after == times.end())
    return by_columns(time);
  const double start = *(after - 1);
  return by_columns(start).slerp((time - start) / (*after - start), by_columns(*after));
}

Keys JoinColumns(std::span<const KeyColumn> columns) {
  std::set<const Keys*> all;
  for (const KeyColumn& column : columns) all.insert(column.keys);
  all.erase(nullptr);
  const Keys& first = **all.begin();
  const bool in_step = std::ranges::all_of(all, [&](const Keys* keys) {
    return keys->interpolation == first.interpolation && keys->times == first.times;
  });
  Keys joined = in_step ? Keys{first.interpolation, first.times, {}}
                        : Keys{Interpolation::kLinear, SamplingTimes(all), {}};
  for (size_t row = 0; row < joined.rows_per_key() * joined.times.size(); ++row) {
    for (const auto& [keys, column, constant] : columns) {
      const double value = keys == nullptr ? (joined.IsSlope(row) ? 0 : constant)
                           : in_step       ? keys->values[row * keys->width() + column]
                                           : keys->At(joined.times[row], column);
      joined.values.push_back(static_cast<float>(value));
    }
  }
  return joined;
}

}  // namespace smoothmap
