// The field's usual measures of a pair of maps. Lengths are in hundredths, at unit area.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/judge/metrics/distortion.h"
#include "core/judge/metrics/mean_distance.h"

namespace smoothmap {

struct Evaluation {
  Both<const Surface*> surfaces;
  Both<PointMap> maps;  // either may be empty
  std::vector<VertexPair> truth;
  std::optional<size_t> samples;  // as in DistanceTask
  bool every_true_pair = false;   // never sample the accuracy
};

struct MapMetrics {
  std::optional<MeanDistance> accuracy;     // from f[i] to the true match; needs truth
  std::optional<MeanDistance> bijectivity;  // area mean from g[f[i]] to i; needs both maps
  double coverage = 0;
  Distortion distortion;
};

// `on_progress` gets the share done, on the caller's thread; an error ends the run with it.
StatusOr<Both<std::optional<MapMetrics>>> Evaluate(const Evaluation& evaluation,
                                                   const std::function<Status(double)>& on_progress,
                                                   const StopCheck& stop);

struct CurvePoint {
  double error;
  double percent;  // of the errors that are no greater
};

// At errors of 0, 0.25, ... 25.
std::vector<CurvePoint> CumulativeCurve(std::vector<double> errors);

// The distance on `from` from g(f(vertex)) to `vertex`, at unit area.
double RoundTrip(PathFinder& finder, const Surface& from, const Surface& to, const PointMap& map,
                 const PointMap& reverse, uint32_t vertex);

}  // namespace smoothmap
