#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/solve/start/starts.h"

namespace smoothmap {
namespace {

// Side fields are made for the pairs among this many landmarks.
constexpr size_t kMostSideLandmarks = 8;

using DistanceFields = std::vector<LandmarkDistances::Field>;

size_t PairCount(size_t landmark_count) {
  const size_t used = std::min(landmark_count, kMostSideLandmarks);
  return used * (used - 1) / 2;
}

// ∫ n · (û_i × û_j) over a third of each face around each vertex; one row a vertex.
std::vector<double> IntegrateSideFields(const Surface& surface, const DistanceFields& distances) {
  const size_t used = std::min(distances.size(), kMostSideLandmarks);
  const size_t pair_count = PairCount(used);
  std::vector<double> fields(surface.size() * pair_count, 0);
  std::array<Vec3, kMostSideLandmarks> directions;
  for (const Face& face : surface.faces) {
    const std::array<Vec3, 3> hats = HatGradients(surface.positions, face);
    const Vec3 third_of_normal = AreaNormal(surface.positions, face) / 6;
    size_t pair = 0;
    for (size_t j = 0; j < used; ++j) {
      const std::vector<double>& d = distances[j].distance;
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

}  // namespace

FloatMatrix GeodesicColumns(const Surface& surface, const DistanceFields& distances,
                            const Cholesky& smoother, double side_weight) {
  const size_t count = distances.size();
  const size_t pair_count = PairCount(count);
  FloatMatrix features(surface.size(), count + pair_count);
  for (size_t l = 0; l < count; ++l) {
    const auto& [distance, mean] = distances[l];
    const double scale = 1 / (mean * std::sqrt(count));
    for (size_t i = 0; i < surface.size(); ++i)
      features(i, l) = static_cast<float>(scale * distance[i]);
  }
  if (pair_count == 0) return features;
  std::vector<double> fields = IntegrateSideFields(surface, distances);
  smoother.Solve(fields, pair_count);
  const double scale = side_weight / std::sqrt(pair_count);
  for (size_t i = 0; i < surface.size(); ++i) {
    for (size_t pair = 0; pair < pair_count; ++pair) {
      features(i, count + pair) = static_cast<float>(scale * fields[i * pair_count + pair]);
    }
  }
  return features;
}

MapsOr GeodesicStart(const Both<Side>& sides, const LandmarkDistances& distances,
                     const RefineOptions& options, Hand hand) {
  Both<FloatMatrix> features;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(const Cholesky* smoother,
                        sides[side].shape.Smoother(options.side_smoothing));
    const double sign = side == kTarget && hand == Hand::kMirrored ? -1 : 1;
    features[side] = GeodesicColumns(sides[side].surface(), distances.fields[side], *smoother,
                                     sign * options.side_weight);
    return OkStatus();
  }));
  return MatchFeatures(features, sides[kSource].shape.stop());
}

}  // namespace smoothmap
