#include "core/judge/trust/map_check.h"

#include "core/base/parallel.h"
#include "core/judge/metrics/distortion.h"
#include "core/judge/trust/flaws.h"

namespace smoothmap {
namespace {

// docs/method.md gives the margins.
constexpr double kMostLostPercent = 25;
constexpr double kMostTornArea = 0.04;
constexpr double kMostFlippedPercent = 30;

}  // namespace

std::optional<Warning> CheckMaps(const Both<Side>& sides, const Both<PointMap>& maps) {
  Both<double> lost_percent{};
  Both<double> torn_area{};
  Both<double> flipped_percent{};
  Both<std::vector<double>> excess;
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    const Direction direction = Direction::Leaving(sides, side);
    const Surface& from = direction.from.surface();
    const std::vector<double> trips =
        RoundTrips(direction, maps[side].vertices, maps[1 - side].vertices);
    const std::vector<double> tears = TornAreas(direction, maps[side].vertices);
    for (size_t i = 0; i < trips.size(); ++i) {
      if (trips[i] > 1) lost_percent[side] += 100 * from.mass[i];
      torn_area[side] += tears[i];
      excess[side].push_back(trips[i] - 1);
    }
    flipped_percent[side] =
        MeasureDistortion(from, direction.to.surface(), {maps[side].vertices, {}}).flipped;
  });
  const auto mean = [](const Both<double>& values) {
    return (values[kSource] + values[kTarget]) / 2;
  };
  std::string causes;
  if (mean(lost_percent) > kMostLostPercent) {
    causes += fmt::format("; {:.0f}% of the surface does not come back to its place (limit {}%)",
                          mean(lost_percent), kMostLostPercent);
  }
  if (mean(torn_area) > kMostTornArea) {
    causes += fmt::format("; its tears open {:.0f}% of the area (limit {:.0f}%)",
                          100 * mean(torn_area), 100 * kMostTornArea);
  }
  if (mean(flipped_percent) > kMostFlippedPercent) {
    causes += fmt::format("; {:.0f}% of the faces are mirrored (limit {}%)", mean(flipped_percent),
                          kMostFlippedPercent);
  }
  if (causes.empty()) return std::nullopt;
  return Warning{Warning::Kind::kPoorMap,
                 "the map looks wrong:" + causes.substr(1),
                 {},
                 {WorstSpots(sides[kSource].surface(), excess[kSource]),
                  WorstSpots(sides[kTarget].surface(), excess[kTarget])}};
}

std::optional<Warning> CheckParting(const Both<Side>& sides, const Both<PointMap>& maps) {
  constexpr double kMostPercent = 2;
  Warning warning{Warning::Kind::kFusedLimbs, "", {}};
  double lost_percent = 0;
  for (const size_t side : {kSource, kTarget}) {
    std::vector<double> excess =
        RoundTrips(Direction::Leaving(sides, side), maps[side].vertices, maps[1 - side].vertices);
    for (size_t i = 0; i < excess.size(); ++i) {
      excess[i] -= 1;
      if (excess[i] > 0) lost_percent += 50 * sides[side].surface().mass[i];
    }
    warning.vertices[side] = WorstSpots(sides[side].surface(), std::move(excess));
  }
  if (lost_percent <= kMostPercent) return std::nullopt;
  warning.message = fmt::format(
      "limbs seem fused where they touch, and could not all be parted: {:.1f}% of the surface does "
      "not come back to its place (limit {}%); give a landmark at the end of each limb",
      lost_percent, kMostPercent);
  return warning;
}

}  // namespace smoothmap
