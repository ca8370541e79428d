// Shortest paths along the edges of a surface, in memory linear in its size.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/surface/mesh/surface.h"

namespace smoothmap {

struct DistanceField {
  std::vector<double> distance;   // to the nearest seed
  std::vector<uint32_t> nearest;  // that seed's place in the list of seeds
};

DistanceField DistancesFrom(const Surface& surface, std::span<const uint32_t> seeds);

// Answers many point-to-point queries by A*, each touching only the vertices on its way. Use one a
// thread.
class PathFinder {
 public:
  explicit PathFinder(const Surface& surface);

  // One that is beyond `limit` may come out too long, or infinite.
  double Distance(uint32_t from, uint32_t to, double limit = INFINITY);

  // From the distances d to the corners: d(p)² = Σ w_i d_i² - Σ_{i<j} w_i w_j |x_i - x_j|², which
  // is exact in a plane and agrees with Distance at the corners.
  double Distance(const FacePoint& from, uint32_t to);

  // Vertices visited so far: a measure of work that needs no clock.
  size_t work() const { return work_; }

 private:
  const Surface& surface_;
  std::vector<double> distance_;
  std::vector<uint32_t> touched_;
  std::vector<std::pair<double, uint32_t>> heap_;
  size_t work_ = 0;
};

// The formula of PathFinder::Distance, for any three points with known distances.
double InterpolateDistance(const std::array<float, 3>& weights, const std::array<Vec3, 3>& corners,
                           const std::array<double, 3>& distances);

}  // namespace smoothmap
