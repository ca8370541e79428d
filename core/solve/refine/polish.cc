#include "core/solve/refine/polish.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/surface/mesh/closest_point.h"
#include "core/surface/spectral/screened_solver.h"

namespace smoothmap {
namespace {

// A longer miss is no rounding: the two maps disagree there.
constexpr double kLongestReverseMiss = 0.05;
constexpr size_t kPasses = 3;
constexpr size_t kSolverSteps = 12;

// A point of t that lands near a vertex of s shows how far that vertex's image is off.
void AddReverse(const Surface& from, const Surface& to, std::span<const Vec3> image,
                std::span<const FacePoint> reverse, double weight, Springs& springs) {
  for (size_t j = 0; j < reverse.size(); ++j) {
    const auto& [f, weights] = reverse[j];
    const Face& face = from.faces[f];
    Vec3 miss = to.positions[j];
    for (size_t c = 0; c < 3; ++c) miss -= weights[c] * image[face[c]];
    if (miss.squaredNorm() > kLongestReverseMiss * kLongestReverseMiss) continue;
    for (size_t c = 0; c < 3; ++c) {
      // A pull far heavier than the vertex would leave a dimple.
      const double mass = std::min(to.mass[j], from.mass[face[c]]);
      springs.Add(face[c], weight * weights[c] * mass, image[face[c]] + miss);
    }
  }
}

PointMap PolishOnce(const Surface& from, const Surface& to, const Laplacian& laplacian,
                    const PointMap& map, const PointMap& reverse, const PolishWeights& weights,
                    const StopCheck& stop) {
  std::vector<Vec3> image = ImagePositions(map, to);
  {
    Springs springs(from.size());
    for (size_t i = 0; i < from.size(); ++i) springs.Add(i, weights.own * from.mass[i], image[i]);
    AddReverse(from, to, image, reverse.points, weights.reverse, springs);
    ScreenedSolver(laplacian).Improve(springs, 1e-6, kSolverSteps, image, stop);
  }
  PointMap polished = map;
  ForEachBlock(from.size(), 2048, [&](size_t begin, size_t end) {
    if (Stopped(stop)) return;
    for (size_t i = begin; i < end; ++i) {
      polished.points[i] = SlideTowards(to, map.vertices[i], image[i]);
      polished.vertices[i] = to.NearestCorner(polished.points[i]);
    }
  });
  return polished;
}

// Where the target has a crease or a cavity, sliding can leave neighbours far apart. Those alone
// are moved towards their neighbours' mean, over and over, which spreads the step over many edges.
void MendSteps(const Surface& from, const Surface& to, const Laplacian& laplacian, PointMap& map,
               const StopCheck& stop) {
  // Both keep the reach the same in length, whatever the number of edges that it takes.
  const size_t sweeps = std::clamp<size_t>(from.size() / 1000, 5, 200);
  const double least_step = std::clamp(40 / std::sqrt(from.size()), 0.08, 0.4);  // of an edge
  std::vector<Vec3> image = ImagePositions(map, to);
  std::vector<uint32_t> pending = Iota(from.size());
  std::vector<uint32_t> queued_in(from.size(), kNone);
  for (uint32_t sweep = 0; sweep < sweeps && !Stopped(stop); ++sweep) {
    for (const uint32_t i : std::exchange(pending, {})) {
      Eigen::Vector4d sum = Eigen::Vector4d::Zero();
      laplacian.ForNeighbours(
          i, [&](uint32_t j, double weight) { sum += weight * image[j].homogeneous(); });
      const double least = least_step * least_step * from.mass[i];
      if (!(sum[3] > 0) || (sum.hnormalized() - image[i]).squaredNorm() <= least) continue;
      const FacePoint point = SlideTowards(to, map.vertices[i], sum.hnormalized());
      const Vec3 position = to.PositionOf(point);
      if ((position - image[i]).squaredNorm() <= least) continue;
      image[i] = position;
      map.points[i] = point;
      map.vertices[i] = to.NearestCorner(point);
      for (const uint32_t j : laplacian.neighbours[i]) {
        if (std::exchange(queued_in[j], sweep) != sweep) pending.push_back(j);
      }
    }
  }
}

}  // namespace

Status Polish(const Both<Shape>& shapes, const PolishWeights& weights, Both<PointMap>& maps,
              const Both<bool>& wanted) {
  for (size_t pass = 0; pass < kPasses; ++pass) {
    Both<PointMap> next;
    SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
      if (!wanted[side]) return OkStatus();
      const Shape& from = shapes[side];
      const Surface& to = shapes[1 - side].surface();
      SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, from.Stiffness());
      next[side] = PolishOnce(from.surface(), to, *laplacian, maps[side], maps[1 - side], weights,
                              from.stop());
      if (pass + 1 == kPasses) MendSteps(from.surface(), to, *laplacian, next[side], from.stop());
      return CheckStop(from.stop());
    }));
    for (const size_t side : {kSource, kTarget}) {
      if (wanted[side]) maps[side] = std::move(next[side]);
    }
  }
  return OkStatus();
}

}  // namespace smoothmap
