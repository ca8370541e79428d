#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/solve/start/starts.h"

namespace smoothmap {
namespace {

// Side fields are made for the pairs among this many landmarks.
constexpr size_t kMostSideLandmarks = 8;

using DistanceFields = std::vector<LandmarkDistances::Field>;

// Pair (i, j), with i < j, has the column PairCount(j) + i.
size_t PairCount(size_t count) { return count * (count - 1) / 2; }

// ∫ n · (û_i × û_j) over a third of each face around each vertex, smoothed; one row a vertex.
std::vector<double> SideFields(const Surface& surface,
                               std::span<const LandmarkDistances::Field> distances,
                               const Cholesky& smoother) {
  const size_t used = distances.size();
  const size_t pair_count = PairCount(used);
  if (pair_count == 0) return {};
  std::vector<double> fields(surface.size() * pair_count, 0);
  std::vector<Vec3> directions(used);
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
  smoother.Solve(fields, pair_count);
  return fields;
}

// For the `chosen` of `distances`. `side_fields` have all pairs among the first few chosen.
FloatMatrix ColumnsOf(const DistanceFields& distances, std::span<const double> side_fields,
                      std::span<const uint32_t> chosen, size_t size, double side_weight) {
  const size_t used = std::min(chosen.size(), kMostSideLandmarks);
  FloatMatrix features(size, chosen.size() + PairCount(used));
  size_t column = 0;
  const auto add = [&](const double* values, size_t stride, double scale) {
    for (size_t i = 0; i < size; ++i)
      features(i, column) = static_cast<float>(scale * values[stride * i]);
    ++column;
  };
  for (const uint32_t l : chosen)
    add(distances[l].distance.data(), 1, 1 / (distances[l].mean * std::sqrt(chosen.size())));
  for (size_t j = 0; j < used; ++j) {
    for (size_t i = 0; i < j; ++i) {
      const auto [low, high] = std::minmax(chosen[i], chosen[j]);
      add(&side_fields[PairCount(high) + low], side_fields.size() / size,
          (chosen[i] < chosen[j] ? side_weight : -side_weight) / std::sqrt(PairCount(used)));
    }
  }
  return features;
}

double SideWeight(const RefineOptions& options, size_t side, Hand hand) {
  return side == kTarget && hand == Hand::kMirrored ? -options.side_weight : options.side_weight;
}

}  // namespace

FloatMatrix GeodesicColumns(const Surface& surface, const DistanceFields& distances,
                            const Cholesky& smoother, double side_weight) {
  const auto used = std::span(distances).first(std::min(distances.size(), kMostSideLandmarks));
  return ColumnsOf(distances, SideFields(surface, used, smoother), Iota(distances.size()),
                   surface.size(), side_weight);
}

StatusOr<GeodesicStarts> GeodesicStarts::Among(const Both<Side>& sides, Both<DistanceFields> fields,
                                               const RefineOptions& options, Hand hand) {
  GeodesicStarts starts;
  starts.sides_ = &sides;
  starts.fields_ = std::move(fields);
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(const Cholesky* smoother,
                        sides[side].shape.Smoother(options.side_smoothing));
    const std::span<const LandmarkDistances::Field> own = starts.fields_[side];
    starts.side_fields_[side] = SideFields(
        sides[side].surface(), own.first(std::min(own.size(), 2 * kMostSideLandmarks)), *smoother);
    starts.side_weights_[side] = SideWeight(options, side, hand);
    return OkStatus();
  }));
  return starts;
}

MapsOr GeodesicStarts::With(std::span<const VertexPair> chosen) const {
  Both<FloatMatrix> features;
  for (const size_t side : {kSource, kTarget}) {
    std::vector<uint32_t> own;
    own.reserve(chosen.size());
    for (const VertexPair& pair : chosen) own.push_back(pair[side]);
    features[side] = ColumnsOf(fields_[side], side_fields_[side], own, (*sides_)[side].size(),
                               side_weights_[side]);
  }
  return MatchFeatures(features, (*sides_)[kSource].shape.stop());
}

MapsOr GeodesicStart(const Both<Side>& sides, const LandmarkDistances& distances,
                     const RefineOptions& options, Hand hand) {
  Both<FloatMatrix> features;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(const Cholesky* smoother,
                        sides[side].shape.Smoother(options.side_smoothing));
    features[side] = GeodesicColumns(sides[side].surface(), distances.fields[side], *smoother,
                                     SideWeight(options, side, hand));
    return OkStatus();
  }));
  return MatchFeatures(features, sides[kSource].shape.stop());
}

}  // namespace smoothmap
