#include "core/surface/hull/cloud.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numbers>
#include <random>

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/numeric/search/point_index.h"
#include "core/surface/hull/bounds.h"

namespace smoothmap {
namespace {

// At random, since a stride could pick whole scan lines; and each place once.
std::vector<Vec3> ThinnedPoints(std::span<const Vec3> points) {
  std::vector<Vec3> kept;
  std::mt19937_64 random(0);
  for (size_t i = 0; i < points.size(); ++i) {
    if (random() % (points.size() - i) < kMostTiles - kept.size()) kept.push_back(points[i]);
  }
  std::vector<uint32_t> order = Iota(kept.size());
  std::ranges::stable_sort(order, [&](uint32_t a, uint32_t b) {
    return std::ranges::lexicographical_compare(kept[a], kept[b]);
  });
  std::vector<bool> repeated(kept.size(), false);
  for (size_t i = 1; i < order.size(); ++i)
    repeated[order[i]] = kept[order[i]] == kept[order[i - 1]];
  std::vector<Vec3> distinct;
  for (size_t i = 0; i < kept.size(); ++i) {
    if (!repeated[i]) distinct.push_back(kept[i]);
  }
  return distinct;
}

struct Tile {
  Eigen::Matrix3d axes;  // as columns, the normal first
  double spacing;        // √(the area for each point)
};

Tile TileAt(const Vec3& point, std::span<const Vec3> points, const PointIndex& index) {
  constexpr size_t kNeighbours = 8;
  const std::vector<uint32_t> near = index.Nearest(point, kNeighbours + 1);
  Vec3 mean = Vec3::Zero();
  for (const uint32_t i : near) mean += (points[i] - point) / static_cast<double>(near.size());
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  for (const uint32_t i : near)
    spread += (points[i] - point - mean) * (points[i] - point - mean).transpose();
  return {Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>().computeDirect(spread).eigenvectors(),
          (points[near.back()] - point).norm() * std::sqrt(std::numbers::pi / kNeighbours)};
}

}  // namespace

StatusOr<Parts> TileCloud(std::span<const Vec3> all_points, const StopCheck& stop) {
  constexpr double kHalfWidth = 0.8;  // in spacings
  constexpr double kLonely = 4;       // times the median spacing
  const std::vector<Vec3> points = ThinnedPoints(all_points);
  if (points.size() < kMinCloudPoints) {
    return InvalidArgument("it has no faces and {} distinct points; a cloud must have at least {}",
                           points.size(), kMinCloudPoints);
  }
  const PointIndex index(points);
  std::vector<Tile> tiles(points.size());
  ForEachIndex(points.size(), [&](size_t i) { tiles[i] = TileAt(points[i], points, index); });
  SM_RETURN_IF_ERROR(CheckStop(stop));
  std::vector<double> spacings(tiles.size());
  std::ranges::transform(tiles, spacings.begin(), &Tile::spacing);
  std::ranges::nth_element(spacings, spacings.begin() + spacings.size() / 2);
  const double median = spacings[spacings.size() / 2];
  if (!(median > 1e-12)) return InvalidArgument("most of its points lie in one spot");

  Parts parts;
  for (size_t i = 0; i < tiles.size(); ++i) {
    const auto& [axes, spacing] = tiles[i];
    if (spacing > kLonely * median) continue;
    const uint32_t first = parts.positions.size();
    for (const Vec3& corner : {Vec3(0, -1, -1), Vec3(0, 1, -1), Vec3(0, 1, 1), Vec3(0, -1, 1)})
      parts.positions.emplace_back(points[i] + kHalfWidth * spacing * axes * corner);
    parts.faces.insert(parts.faces.end(),
                       {{first, first + 1, first + 2}, {first, first + 2, first + 3}});
    parts.areas.insert(parts.areas.end(), 2, spacing * spacing / 2);
    parts.part.insert(parts.part.end(), 4, first);
  }
  return parts;
}

std::vector<Vec3> TileCentres(const Parts& tiles) {
  std::vector<Vec3> centres;
  for (size_t f = 0; f < tiles.faces.size(); f += 2)
    centres.emplace_back((tiles.positions[tiles.faces[f][0]] + tiles.positions[tiles.faces[f][2]]) /
                         2);
  return centres;
}

}  // namespace smoothmap
