#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/parallel.h"
#include "core/init/starts.h"
#include "core/mesh/geodesics.h"

namespace smoothmap {
namespace {

// Past these counts more landmarks cost time and add little, so the best spread are used.
constexpr size_t kMostDistanceFields = 32;
constexpr size_t kMostSideLandmarks = 8;

// Farthest-point order, in space.
std::vector<uint32_t> BestSpread(const Side& side) {
  const auto position = [&](size_t l) { return side.surface().positions[side.landmarks[l]]; };
  std::vector<double> gaps(side.landmarks.size(), std::numeric_limits<double>::infinity());
  std::vector<uint32_t> chosen;
  while (chosen.size() < std::min(gaps.size(), kMostDistanceFields)) {
    const uint32_t next = std::ranges::max_element(gaps) - gaps.begin();
    chosen.push_back(next);
    for (size_t l = 0; l < gaps.size(); ++l)
      gaps[l] = std::min(gaps[l], (position(l) - position(next)).norm());
    gaps[next] = -1;
  }
  return chosen;
}

size_t PairCount(size_t landmark_count) {
  const size_t used = std::min(landmark_count, kMostSideLandmarks);
  return used * (used - 1) / 2;
}

// ∫ n · (û_i × û_j) over a third of each face around each vertex; one row a vertex.
std::vector<double> IntegrateSideFields(const Surface& surface,
                                        std::span<const std::vector<double>> distances) {
  const size_t used = std::min(distances.size(), kMostSideLandmarks);
  const size_t pair_count = PairCount(used);
  std::vector<double> fields(surface.size() * pair_count, 0);
  std::array<Vec3, kMostSideLandmarks> directions;
  for (const Face& face : surface.faces) {
    const std::array<Vec3, 3> hats = HatGradients(surface.positions, face);
    const Vec3 third_of_normal = AreaNormal(surface.positions, face) / 6;
    size_t pair = 0;
    for (size_t j = 0; j < used; ++j) {
      const std::vector<double>& d = distances[j];
      directions[j] =
          ((d[face[1]] - d[face[0]]) * hats[1] + (d[face[2]] - d[face[0]]) * hats[2]).normalized();
      const Vec3 across = directions[j].cross(third_of_normal);
      for (size_t i = 0; i < j; ++i, ++pair) {
        const double side = directions[i].dot(across);
        for (const uint32_t vertex : face) fields[vertex * pair_count + pair] += side;
      }
    }
  }
  return fields;
}

StatusOr<FloatMatrix> Features(const Side& side, std::span<const uint32_t> chosen,
                               const RefineOptions& options) {
  const Surface& surface = side.surface();
  const size_t count = chosen.size();
  const size_t pair_count = PairCount(count);
  FloatMatrix features(surface.size(), count + pair_count);
  std::vector<std::vector<double>> distances;
  for (size_t l = 0; l < count; ++l) {
    SM_RETURN_IF_ERROR(CheckStop(side.shape.stop()));
    const std::vector<double>& distance =
        distances.emplace_back(DistancesFrom(surface, {&side.landmarks[chosen[l]], 1}).distance);
    const double mean =
        std::inner_product(distance.begin(), distance.end(), surface.mass.begin(), 0.0);
    const double scale = 1 / (mean * std::sqrt(count));
    for (size_t i = 0; i < surface.size(); ++i)
      features(i, l) = static_cast<float>(scale * distance[i]);
  }
  if (pair_count == 0) return features;
  SM_ASSIGN_OR_RETURN(const Cholesky* smoother, side.shape.Smoother(options.side_smoothing));
  std::vector<double> fields = IntegrateSideFields(surface, distances);
  smoother->Solve(fields, pair_count);
  const double scale = options.side_weight / std::sqrt(pair_count);
  for (size_t i = 0; i < surface.size(); ++i) {
    for (size_t pair = 0; pair < pair_count; ++pair) {
      features(i, count + pair) = static_cast<float>(scale * fields[i * pair_count + pair]);
    }
  }
  return features;
}

}  // namespace

MapsOr GeodesicStart(const Both<Side>& sides, const RefineOptions& options) {
  const std::vector<uint32_t> chosen = BestSpread(sides[kSource]);
  Both<FloatMatrix> features;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(features[side], Features(sides[side], chosen, options));
    return OkStatus();
  }));
  return MatchFeatures(features, sides[kSource].shape.stop());
}

}  // namespace smoothmap
