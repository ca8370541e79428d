#include "core/judge/trust/flaws.h"

#include <algorithm>
#include <cmath>

namespace smoothmap {
namespace {

constexpr double kLongRoundTrip = 0.05;

// The typical edge of the coarser mesh: no map can be finer than that.
double Resolution(const Direction& direction) {
  return 1 / std::sqrt(std::min(direction.from.size(), direction.to.size()));
}

}  // namespace

std::vector<double> RoundTrips(const Direction& direction, const VertexMap& map,
                               const VertexMap& reverse) {
  const std::vector<Vec3>& positions = direction.from.surface().positions;
  const double unit = std::max(kLongRoundTrip, 3 * Resolution(direction));
  std::vector<double> trips(map.size());
  for (size_t i = 0; i < map.size(); ++i)
    trips[i] = (positions[reverse[map[i]]] - positions[i]).norm() / unit;
  return trips;
}

std::vector<double> TornAreas(const Direction& direction, const VertexMap& map) {
  const Surface& from = direction.from.surface();
  const std::vector<Vec3>& images = direction.to.surface().positions;
  const double slack = 0.02 + 3 * Resolution(direction);
  std::vector<double> areas(map.size(), 0);
  for (size_t i = 0; i < map.size(); ++i) {
    for (const uint32_t j : from.neighbours[i]) {
      const double squared_gap = (images[map[i]] - images[map[j]]).squaredNorm();
      if (squared_gap <= slack * slack) continue;
      const double gap = std::sqrt(squared_gap);
      if (gap <= slack + 2 * (from.positions[i] - from.positions[j]).norm()) continue;
      areas[i] += gap * std::sqrt(from.mass[i]) / 6;
    }
  }
  return areas;
}

}  // namespace smoothmap
