#include "core/refine/polish.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/search/closest_point.h"

namespace smoothmap {
namespace {

// Against the cotangent weights, which sum to about 3.5 at a vertex.
constexpr double kOwnWeight = 3;
constexpr double kReverseWeight = 6;
// A longer miss is no rounding: the two maps disagree there.
constexpr double kLongestReverseMiss = 0.05;
constexpr size_t kPasses = 3;

// Sums of (position, 1) times a weight.
using WeightedSums = std::vector<Eigen::Vector4d>;

// Negative cotangents are left out, so that every mean lies among its points.
void AddNeighbours(const Surface& from, std::span<const Vec3> image, WeightedSums& sums) {
  for (const Face& face : from.faces) {
    const double scale = 1 / (4 * FaceArea(from.positions, face));
    for (size_t c = 0; c < 3; ++c) {
      const uint32_t i = face[(c + 1) % 3];
      const uint32_t j = face[(c + 2) % 3];
      const Vec3& apex = from.positions[face[c]];
      const double weight =
          std::clamp(scale * (from.positions[i] - apex).dot(from.positions[j] - apex), 0.0, 10.0);
      sums[i] += weight * image[j].homogeneous();
      sums[j] += weight * image[i].homogeneous();
    }
  }
}

// A point of t that lands near a vertex of s tells where that vertex belongs, once the way from the
// landing point to the vertex is added.
void AddReverse(const Surface& from, const Surface& to, std::span<const Vec3> image,
                std::span<const FacePoint> reverse, WeightedSums& sums) {
  for (size_t j = 0; j < reverse.size(); ++j) {
    const auto& [f, weights] = reverse[j];
    const Face& face = from.faces[f];
    Vec3 miss = to.positions[j];
    for (size_t c = 0; c < 3; ++c) miss -= weights[c] * image[face[c]];
    if (miss.squaredNorm() > kLongestReverseMiss * kLongestReverseMiss) continue;
    for (size_t c = 0; c < 3; ++c) {
      const double share = std::min(weights[c] * to.mass[j] / from.mass[face[c]], 1.0);
      sums[face[c]] += kReverseWeight * share * (image[face[c]] + miss).homogeneous();
    }
  }
}

PointMap PolishOnce(const Surface& from, const Surface& to, const PointMap& map,
                    const PointMap& reverse, const StopCheck& stop) {
  const std::vector<Vec3> image = ImagePositions(map, to);
  WeightedSums sums(from.size());
  for (size_t i = 0; i < sums.size(); ++i) sums[i] = kOwnWeight * image[i].homogeneous();
  AddNeighbours(from, image, sums);
  AddReverse(from, to, image, reverse.points, sums);
  PointMap polished = map;
  ForEachBlock(from.size(), 2048, [&](size_t begin, size_t end) {
    if (Stopped(stop)) return;
    for (size_t i = begin; i < end; ++i) {
      polished.points[i] = SlideTowards(to, map.vertices[i], sums[i].hnormalized());
      polished.vertices[i] = to.NearestCorner(polished.points[i]);
    }
  });
  return polished;
}

}  // namespace

Status Polish(const Both<const Surface*>& surfaces, Both<PointMap>& maps, const StopCheck& stop) {
  for (size_t pass = 0; pass < kPasses; ++pass) {
    Both<PointMap> next;
    SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
      next[side] =
          PolishOnce(*surfaces[side], *surfaces[1 - side], maps[side], maps[1 - side], stop);
      return CheckStop(stop);
    }));
    maps = std::move(next);
  }
  return OkStatus();
}

}  // namespace smoothmap
