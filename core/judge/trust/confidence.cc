#include "core/judge/trust/confidence.h"

#include <algorithm>
#include <cmath>

#include "core/judge/trust/flaws.h"
#include "core/surface/shape/smoothing.h"

namespace smoothmap {
namespace {

// Heat times; the first reaches about 0.03.
constexpr double kNear = 1e-3;
constexpr double kWide = 3e-3;
constexpr double kDoubtScale = 250;  // gives a sound map a confidence of about 0.85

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

// From round trips, tears, folds and the landmarks; times each vertex's mass.
std::vector<double> IntegratedFlaws(const Direction& direction, const Evidence& evidence,
                                    size_t from) {
  const Surface& surface = direction.from.surface();
  const Surface& to = direction.to.surface();
  const VertexMap& map = evidence.maps[from];
  const std::vector<double> trips = RoundTrips(direction, map, evidence.maps[1 - from]);
  const std::vector<double> tears = TornAreas(direction, map);
  const std::vector<Vec3> image_normals =
      VertexNormals(ImagePositions({map, {}}, to), surface.faces);
  const std::vector<Vec3> normals = VertexNormals(to.positions, to.faces);

  std::vector<double> flaws(map.size());
  for (size_t i = 0; i < map.size(); ++i) {
    const double folded = image_normals[i].dot(normals[map[i]]) < 0 ? 1 : 0;
    const LandmarkView view(evidence.distances, from, i, map[i]);
    // Limbs of unlike lengths explain a mismatch of up to a quarter.
    const double signs = std::min(trips[i] * trips[i], 4.0) + 2 * folded +
                         8 * std::max(0.0, view.mismatch - 0.25 * 0.25);
    // Tips fold and crowd even in a good map, but a landmark there holds them in place.
    const double unheld = 0.2 + 0.8 / (1 + std::pow(0.3 / (view.nearest + 1e-9), 2));
    flaws[i] = unheld * (surface.mass[i] * signs + tears[i]) + surface.mass[i] * 0.2 * view.nearest;
  }
  return flaws;
}

// 1 - the correlation of the bands around each vertex with those around its match.
std::vector<double> BandDiscord(const Direction& direction, const VertexMap& map,
                                const Cholesky& smoother) {
  std::vector<Vec3> products(map.size());
  for (size_t i = 0; i < map.size(); ++i) {
    const Eigen::Vector4f own(direction.from.curvature->bands.Row(i));
    const Eigen::Vector4f other(direction.to.curvature->bands.Row(map[i]));
    products[i] = Vec3(own.dot(other), own.dot(own), other.dot(other)).array() +
                  1e-3;  // flat agrees with flat
  }
  std::vector<double> discord;
  discord.reserve(map.size());
  for (const Vec3& sums : Smoothed(direction.from.surface(), smoother, products))
    discord.push_back(
        std::clamp(1 - sums[0] / std::sqrt(std::max(sums[1] * sums[2], 1e-12)), 0.0, 2.0));
  return discord;
}

// How far each vertex's image lies from the mean of its neighbours'.
std::vector<double> Roughness(const Direction& direction, const VertexMap& map) {
  const Surface& from = direction.from.surface();
  const std::vector<Vec3>& images = direction.to.surface().positions;
  std::vector<double> roughness(map.size());
  for (size_t i = 0; i < map.size(); ++i) {
    Vec3 sum = Vec3::Zero();
    for (const uint32_t j : from.neighbours[i]) sum += images[map[j]] - images[map[i]];
    roughness[i] = sum.norm() / static_cast<double>(from.neighbours[i].size());
  }
  return roughness;
}

// |log| of the density of the map around each match.
StatusOr<std::vector<double>> Crowding(const Direction& direction, const VertexMap& map) {
  SM_ASSIGN_OR_RETURN(const Cholesky* smoother, direction.to.shape.Smoother(kNear));
  std::vector<double> density = PushMass(direction.from.surface(), map, direction.to.size());
  smoother->Solve(density);
  std::vector<double> crowding(map.size());
  for (size_t i = 0; i < map.size(); ++i)
    crowding[i] = std::abs(std::log(std::max(density[map[i]], 1e-3)));
  return crowding;
}

// Doubt is a product of these, each as (value + floor)^power.
struct Sign {
  std::vector<double> values;
  double heat_time;  // spreads it first, unless it is 0
  double floor;
  double power;
};

}  // namespace

StatusOr<std::vector<float>> Confidence(const Both<Side>& sides, const Evidence& evidence,
                                        size_t from) {
  const Direction direction = Direction::Leaving(sides, from);
  const Surface& surface = direction.from.surface();
  const VertexMap& map = evidence.maps[from];
  const auto gaps = [&](const Surface& on, const VertexMap& a, const VertexMap& b) {
    std::vector<double> result(a.size());
    for (size_t i = 0; i < a.size(); ++i)
      result[i] = (on.positions[a[i]] - on.positions[b[i]]).norm();
    return result;
  };
  const auto gaps_to = [&](const Both<VertexMap>& other) {
    return gaps(direction.to.surface(), map, other[from]);
  };
  std::vector<double> flaws = IntegratedFlaws(direction, evidence, from);
  for (const auto& [maps, strength] : evidence.rivals) {
    const std::vector<double> apart = gaps_to(maps);
    for (size_t i = 0; i < map.size(); ++i)
      flaws[i] += surface.mass[i] * strength * std::min(10 * apart[i], 1.0);
  }
  SM_ASSIGN_OR_RETURN(const Cholesky* near, direction.from.shape.Smoother(kNear));
  near->Solve(flaws);
  VertexMap round_trip = map;
  for (uint32_t& vertex : round_trip) vertex = evidence.maps[1 - from][vertex];
  SM_ASSIGN_OR_RETURN(std::vector<double> crowding, Crowding(direction, map));

  // The powers are from a regression on the errors of sound maps. Crowding counts against the
  // others: where proportions differ, a right map drifts too.
  std::array signs = {Sign{BandDiscord(direction, map, *near), 0, 0.06, 0.45},
                      Sign{gaps_to(evidence.by_bands), kNear, 0.003, 0.3},
                      Sign{gaps_to(evidence.by_rigidity), kWide, 0.002, 0.7},
                      Sign{Roughness(direction, map), kNear, 0.0015, 0.55},
                      Sign{flaws, 0, 0.025, 0.17},
                      Sign{gaps(surface, round_trip, Iota(map.size())), 0, 0.0015, 0.06},
                      Sign{std::move(crowding), kWide, 0.04, -0.25}};
  std::vector<double> doubts(map.size(), kDoubtScale);
  for (auto& [values, heat_time, floor, power] : signs) {
    if (heat_time > 0) {
      SM_ASSIGN_OR_RETURN(const Cholesky* smoother, direction.from.shape.Smoother(heat_time));
      for (size_t i = 0; i < map.size(); ++i) values[i] *= surface.mass[i];
      smoother->Solve(values);
    }
    for (size_t i = 0; i < map.size(); ++i)
      doubts[i] *= std::pow(std::max(values[i], 0.0) + floor, power);
  }
  std::vector<float> confidence(map.size());
  for (size_t i = 0; i < map.size(); ++i)  // gross flaws count in full
    confidence[i] = static_cast<float>(std::exp(-doubts[i] - std::max(flaws[i] - 0.3, 0.0)));
  return confidence;
}

}  // namespace smoothmap
