// Keys for a function of time that a format cannot state.
#pragma once

#include <absl/functional/function_ref.h>

#include <span>
#include <vector>

#include "core/base/status.h"

namespace smoothmap::fbx {

// Calls keep(time, at(time)) for each of `times`, which rise, and for as many between them as it
// takes until fits(start, end, share, at that share of the way) holds at each quarter of a stretch.
// Given stretches of up to `longest_kept` stay whole, and no other is cut below 1/500 s.
template <typename At, typename Fits, typename Keep>
Status SampleFinely(std::span<const double> times, double longest_kept, const At& at,
                    const Fits& fits, const Keep& keep) {
  constexpr double kShortest = 1.0 / 250;
  using Sample = std::pair<double, decltype(at(0.0))>;
  Sample start{times[0], at(times[0])};
  SM_RETURN_IF_ERROR(keep(start.first, start.second));
  std::vector<Sample> ends;
  for (const double time : times.subspan(1)) {
    const bool stays_whole = time - start.first <= longest_kept;
    for (ends.emplace_back(time, at(time)); !ends.empty();) {
      const Sample& end = ends.back();
      const auto fits_at = [&](double share) {
        return fits(start.second, end.second, share, at(std::lerp(start.first, end.first, share)));
      };
      // One look is off the quarters, where whole turns would all look alike.
      if (!stays_whole && end.first - start.first > kShortest &&
          !(fits_at(0.5) && fits_at(0.25) && fits_at(0.77))) {
        const double middle = (start.first + end.first) / 2;
        ends.emplace_back(middle, at(middle));
        continue;
      }
      start = std::move(ends.back());
      ends.pop_back();
      SM_RETURN_IF_ERROR(keep(start.first, start.second));
    }
  }
  return OkStatus();
}

}  // namespace smoothmap::fbx
