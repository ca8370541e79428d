#include "core/trust/map_check.h"

#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/metrics/distortion.h"

namespace smoothmap {
namespace {

// Lengths are at unit area, where a man is about 1.3 tall. docs/method.md gives the margins.
constexpr double kLongRoundTrip = 0.05;
constexpr double kMostLostPercent = 25;
constexpr double kMostTornArea = 0.04;
constexpr double kMostFlippedPercent = 30;

// The typical edge of the coarser mesh: no map can be finer than that.
double Resolution(const Direction& direction) {
  return 1 / std::sqrt(std::min(direction.from.size(), direction.to.size()));
}

// In units of the longest round trip that is still fine.
std::vector<double> RoundTrips(const Direction& direction, const VertexMap& map,
                               const VertexMap& reverse) {
  const std::vector<Vec3>& positions = direction.from.surface().positions;
  const double unit = std::max(kLongRoundTrip, 3 * Resolution(direction));
  std::vector<double> trips(map.size());
  for (size_t i = 0; i < map.size(); ++i)
    trips[i] = (positions[reverse[map[i]]] - positions[i]).norm() / unit;
  return trips;
}

// At each vertex, its share of Σ (length of a tear) × (width of the gap).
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

// What the landmarks say of one match. Distances are relative to their field's mean.
struct LandmarkView {
  double nearest = 1;   // the distance to the nearest landmark; 1 without any
  double mismatch = 0;  // the mean square of the differences in distance, here and at the match

  LandmarkView(const LandmarkDistances& distances, size_t side, uint32_t vertex, uint32_t match) {
    for (size_t l = 0; l < distances.chosen.size(); ++l) {
      const LandmarkDistances::Field& here = distances.fields[side][l];
      const LandmarkDistances::Field& there = distances.fields[1 - side][l];
      const double distance = here.distance[vertex] / here.mean;
      nearest = std::min(nearest, distance);
      mismatch += std::pow(distance - there.distance[match] / there.mean, 2) /
                  static_cast<double>(distances.chosen.size());
    }
  }
};

}  // namespace

std::optional<Warning> CheckMaps(const Both<Side>& sides, const Both<PointMap>& maps) {
  Both<double> lost_percent{};
  Both<double> torn_area{};
  Both<double> flipped_percent{};
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    const Direction direction = Direction::Leaving(sides, side);
    const Surface& from = direction.from.surface();
    const std::vector<double> trips =
        RoundTrips(direction, maps[side].vertices, maps[1 - side].vertices);
    const std::vector<double> tears = TornAreas(direction, maps[side].vertices);
    for (size_t i = 0; i < trips.size(); ++i) {
      if (trips[i] > 1) lost_percent[side] += 100 * from.mass[i];
      torn_area[side] += tears[i];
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
  return Warning{Warning::Kind::kPoorMap, "the map looks wrong:" + causes.substr(1), {}};
}

StatusOr<std::vector<float>> Confidence(const Both<Side>& sides, const Both<PointMap>& maps,
                                        const LandmarkDistances& distances, size_t from) {
  constexpr double kSpreadTime = 1e-3;  // doubt reaches about 0.03 from its cause
  const Direction direction = Direction::Leaving(sides, from);
  const Surface& surface = direction.from.surface();
  const Surface& to = direction.to.surface();
  const VertexMap& map = maps[from].vertices;
  const std::vector<double> trips = RoundTrips(direction, map, maps[1 - from].vertices);
  const std::vector<double> tears = TornAreas(direction, map);
  const std::vector<Vec3> image_normals =
      VertexNormals(ImagePositions({map, {}}, to), surface.faces);
  const std::vector<Vec3> normals = VertexNormals(to.positions, to.faces);

  std::vector<double> doubt(map.size());
  for (size_t i = 0; i < map.size(); ++i) {
    const double folded = image_normals[i].dot(normals[map[i]]) < 0 ? 1 : 0;
    const LandmarkView view(distances, from, i, map[i]);
    // Limbs of unlike lengths explain a mismatch of up to a quarter.
    const double signs = std::min(trips[i] * trips[i], 4.0) + 2 * folded +
                         8 * std::max(0.0, view.mismatch - 0.25 * 0.25);
    // Tips fold and crowd even in a good map, but a landmark there holds them in place.
    const double unheld = 0.2 + 0.8 / (1 + std::pow(0.3 / (view.nearest + 1e-9), 2));
    doubt[i] = unheld * (surface.mass[i] * signs + tears[i]) + surface.mass[i] * 0.2 * view.nearest;
  }
  SM_ASSIGN_OR_RETURN(const Cholesky* smoother, direction.from.shape.Smoother(kSpreadTime));
  smoother->Solve(doubt);
  std::vector<float> confidence(map.size());
  for (size_t i = 0; i < map.size(); ++i)
    confidence[i] = static_cast<float>(std::exp(-std::max(doubt[i], 0.0)));
  return confidence;
}

}  // namespace smoothmap
