// Means of many shortest paths: exact, or estimated from a sample when there are too many.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/base/stop.h"
#include "core/surface/mesh/geodesics.h"

namespace smoothmap {

struct MeanDistance {
  double mean = 0;
  double standard_error = 0;
  size_t samples = 0;             // 0 when exact
  std::vector<double> distances;  // one an item when exact, or else one a sample
};

struct DistanceTask {
  const Surface& surface;
  std::span<const double> weights;  // of the items; they sum to 1
  std::function<double(PathFinder&, size_t)> measure;
  // Unset: exact up to 50,000 items, then up to 20,000 samples, fewer if the paths are very long.
  // 0: always exact. Else that many samples, if there are more items.
  std::optional<size_t> samples;
};

// `on_progress` gets the share done, on the caller's thread. Samples are drawn from a fixed seed.
StatusOr<MeanDistance> MeasureMean(const DistanceTask& task,
                                   const std::function<Status(double)>& on_progress,
                                   const StopCheck& stop);

}  // namespace smoothmap
