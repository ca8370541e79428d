#include "core/solve/motion/riders.h"

#include "core/base/disjoint_sets.h"
#include "core/numeric/dense/similarity.h"
#include "core/numeric/search/point_index.h"
#include "core/solve/motion/surface_motion.h"

namespace smoothmap {
namespace {

// Lengths are at unit area.
constexpr double kTouching = 0.002;
constexpr double kSkinDepth = 0.005;
constexpr double kLongestRider = 0.3;  // a jaw, but not a shirt

// Places in `loose`. Parts that touch, as teeth and their gum do, are one group.
IndexLists TouchingGroups(const RepairedMesh& repaired, std::span<const uint32_t> loose,
                          std::span<const Vec3> positions) {
  const PointIndex index(positions);
  DisjointSets groups(repaired.component.size());
  for (size_t i = 0; i < loose.size(); ++i) {
    for (const uint32_t near : index.Nearest(positions[i], 6)) {
      if ((positions[near] - positions[i]).norm() < kTouching * repaired.surface.scale)
        groups.Join(repaired.component[loose[i]], repaired.component[loose[near]]);
    }
  }
  return IndexLists::Collect(repaired.component.size(), [&](const auto& add) {
    for (uint32_t i = 0; i < loose.size(); ++i) add(groups.Find(repaired.component[loose[i]]), i);
  });
}

}  // namespace

StatusOr<std::vector<Vec3>> RideOn(const Mesh& mesh, const RepairedMesh& repaired,
                                   const Shape& shape, std::span<const Vec3> surface_places) {
  const Surface& surface = repaired.surface;
  std::vector<Vec3> feet;
  for (const uint32_t vertex : repaired.surface_vertex) feet.push_back(surface_places[vertex]);
  if (repaired.followers.empty()) return feet;
  for (size_t f = 0; f < repaired.followers.size(); ++f) {
    const auto& [face, weights] = repaired.followed[f];
    const auto& [a, b, c] = surface.faces[face];
    // From one corner, so that float32 weights lose nothing far from the origin.
    feet[repaired.followers[f]] = surface_places[a] +
                                  weights[1] * (surface_places[b] - surface_places[a]) +
                                  weights[2] * (surface_places[c] - surface_places[a]);
  }
  SM_ASSIGN_OR_RETURN(SurfaceMotion motion, SurfaceMotion::Of(mesh, repaired, shape, feet));
  const std::vector<uint32_t>& loose = repaired.LooseVertices();
  if (repaired.component.empty() || loose.empty()) return std::move(motion.places);

  std::vector<Vec3> rest;
  rest.reserve(loose.size());
  for (const size_t vertex : loose) rest.emplace_back(&mesh.positions[3 * vertex]);
  const IndexLists groups = TouchingGroups(repaired, loose, rest);
  for (size_t g = 0; g < groups.size(); ++g) {
    if (groups[g].empty()) continue;
    MovedPoints samples;
    Eigen::AlignedBox3d box;
    for (const uint32_t i : groups[g]) {
      const Vec3 foot = surface.ToGiven(surface.PositionOf(repaired.FootOf(loose[i])));
      const double depth = (rest[i] - foot).norm() / surface.scale;
      samples.push_back({foot, feet[loose[i]], 1 / (depth * depth + kSkinDepth * kSkinDepth)});
      box.extend(rest[i]);
    }
    if (box.sizes().maxCoeff() > kLongestRider * surface.scale) continue;
    const Eigen::Affine3d ride = FitSimilarity(samples, motion.similarities[loose[groups[g][0]]],
                                               kSkinDepth * surface.scale);
    for (const uint32_t i : groups[g]) motion.places[loose[i]] = ride * rest[i];
  }
  return std::move(motion.places);
}

}  // namespace smoothmap
