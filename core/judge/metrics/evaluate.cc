#include "core/judge/metrics/evaluate.h"

#include <algorithm>

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

constexpr double kHundredths = 100;

double DistanceFromImage(PathFinder& finder, const PointMap& map, uint32_t vertex, uint32_t to) {
  return map.points.empty() ? finder.Distance(map.vertices[vertex], to)
                            : finder.Distance(map.points[vertex], to);
}

}  // namespace

double RoundTrip(PathFinder& finder, const Surface& from, const Surface& to, const PointMap& map,
                 const PointMap& reverse, uint32_t vertex) {
  if (map.points.empty()) return DistanceFromImage(finder, reverse, map.vertices[vertex], vertex);
  const FacePoint& point = map.points[vertex];
  std::array<Vec3, 3> corners;
  std::array<double, 3> distances{};
  for (size_t c = 0; c < 3; ++c) {
    const uint32_t corner = to.faces[point.face][c];
    corners[c] = reverse.points.empty() ? from.positions[reverse.vertices[corner]]
                                        : from.PositionOf(reverse.points[corner]);
    if (point.weights[c] > 0) distances[c] = DistanceFromImage(finder, reverse, corner, vertex);
  }
  return InterpolateDistance(point.weights, corners, distances);
}

StatusOr<Both<std::optional<MapMetrics>>> Evaluate(const Evaluation& evaluation,
                                                   const std::function<Status(double)>& on_progress,
                                                   const StopCheck& stop) {
  const std::vector<VertexPair>& truth = evaluation.truth;
  Both<MapMetrics> metrics;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
    const PointMap& map = evaluation.maps[side];
    const Surface& to = *evaluation.surfaces[1 - side];
    if (map.empty()) return OkStatus();
    metrics[side].coverage = Coverage(to, map.vertices);
    metrics[side].distortion = MeasureDistortion(*evaluation.surfaces[side], to, map);
    return CheckStop(stop);
  }));

  Both<std::optional<MapMetrics>> result;
  for (const size_t side : {kSource, kTarget}) {
    const Surface& from = *evaluation.surfaces[side];
    const Surface& to = *evaluation.surfaces[1 - side];
    const PointMap& map = evaluation.maps[side];
    const PointMap& reverse = evaluation.maps[1 - side];
    if (map.empty()) continue;
    const auto progress_of = [&](size_t quarter) {
      return [&, quarter](double share) {
        return on_progress((static_cast<double>(quarter) + share) / 4);
      };
    };
    if (!truth.empty()) {
      const std::vector<double> weights(truth.size(), 1 / static_cast<double>(truth.size()));
      const auto error = [&](PathFinder& finder, size_t i) {
        // Truth is rounded to vertices, so a precise map is rounded alike, to its nearest corner.
        return kHundredths * finder.Distance(map.vertices[truth[i][side]], truth[i][1 - side]);
      };
      const DistanceTask task{to, weights, error,
                              evaluation.every_true_pair ? 0 : evaluation.samples};
      SM_ASSIGN_OR_RETURN(metrics[side].accuracy, MeasureMean(task, progress_of(2 * side), stop));
    }
    if (!reverse.empty()) {
      const auto drift = [&](PathFinder& finder, size_t i) {
        return kHundredths * RoundTrip(finder, from, to, map, reverse, i);
      };
      const DistanceTask task{from, from.mass, drift, evaluation.samples};
      SM_ASSIGN_OR_RETURN(metrics[side].bijectivity,
                          MeasureMean(task, progress_of(2 * side + 1), stop));
    }
    result[side] = std::move(metrics[side]);
  }
  SM_RETURN_IF_ERROR(on_progress(1));
  return result;
}

std::vector<CurvePoint> CumulativeCurve(std::vector<double> errors) {
  std::sort(errors.begin(), errors.end());
  std::vector<CurvePoint> curve;
  for (int step = 0; step <= 100; ++step) {
    const double error = step / 4.0;
    const auto within = std::ranges::upper_bound(errors, error) - errors.begin();
    curve.push_back(
        {error, 100 * static_cast<double>(within) / static_cast<double>(errors.size())});
  }
  return curve;
}

}  // namespace smoothmap
