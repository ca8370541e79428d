#include "transfer/rig/overhang.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/base/parallel.h"
#include "transfer/rig/bones.h"

namespace smoothmap {
namespace {

constexpr double kDeepestLayer = 0.08;

// By vertex: the joint that alone moves its component, as the head does every lock of hair; or
// kNone. The component that lies closest around a joint's bones, such as the skull, is in no layer.
std::vector<uint32_t> LayersOf(const Correspondence& link, const Bones& bones,
                               std::span<const SkinWeights> skin) {
  const RepairedMesh& source = link.repaired(kSource);
  std::vector<bool> in_layer(skin.size(), true);  // by component
  for (size_t i = 0; i < skin.size(); ++i) {
    if (skin[i][0].joint != skin[source.component[i]][0].joint)
      in_layer[source.component[i]] = false;
  }
  std::map<uint32_t, std::map<uint32_t, Eigen::Array2d>>
      sums;  // by joint and component: distance, count
  for (const uint32_t vertex : source.surface.given_vertex) {
    sums[skin[vertex][0].joint].try_emplace(source.component[vertex], 0, 0).first->second +=
        Eigen::Array2d(bones.MeanDistance(skin[vertex], link.Position(kSource, vertex)), 1);
  }
  for (const auto& [joint, components] : sums) {
    // A hundred further samples, far out, keep a mere glimpse, as of a tooth, from winning.
    const auto distance = [&](const auto& entry) {
      return (entry.second[0] + 100 * 0.3 * source.surface.scale) / (entry.second[1] + 100);
    };
    in_layer[std::ranges::min_element(components, {}, distance)->first] = false;
  }
  std::vector<uint32_t> layers(skin.size());
  for (size_t i = 0; i < skin.size(); ++i)
    layers[i] = in_layer[source.component[i]] ? skin[i][0].joint : kNone;
  return layers;
}

// The layers that mostly lie on top of others, and are no nearer to their own bones than to those
// beneath. A hand that rests on a thigh is nearer.
std::set<uint32_t> FindCovers(const RepairedMesh& source, std::span<const uint32_t> layers,
                              const Bones& bones, std::span<const SkinWeights> skin) {
  constexpr size_t kStride = 23;
  struct Tally {
    int votes = 0;
    double own_bones = 0;
    double bones_beneath = 0;
  };
  const HullLinks& hull = *source.hull;
  const std::vector<Face>& faces = hull.outside.faces();
  std::map<uint32_t, Tally> tallies;
  for (size_t h = 0; h < source.surface.size(); h += kStride) {
    const uint32_t vertex = source.surface.given_vertex[h];
    if (layers[vertex] == kNone) continue;
    const Vec3 position = hull.origin + hull.scale * source.surface.positions[h];
    const std::optional<FacePoint> under =
        hull.outside.Closest(position, kDeepestLayer * hull.scale, [&](uint32_t f) {
          return layers[faces[f][0]] != layers[vertex] &&
                 !std::ranges::binary_search(hull.inner_vertices, faces[f][0]);
        });
    const bool on_top =
        under.has_value() &&
        hull.normals[h].dot((position - hull.outside.PositionOf(*under)).normalized()) > 0.3;
    Tally& tally = tallies[layers[vertex]];
    tally.votes += on_top ? 1 : -1;
    if (!on_top) continue;
    const Vec3 given = source.surface.ToGiven(source.surface.positions[h]);
    tally.own_bones += bones.MeanDistance(skin[vertex], given);
    tally.bones_beneath +=
        bones.MeanDistance(WeightsAt(skin, faces[under->face], under->weights), given);
  }
  std::set<uint32_t> covers;
  for (const auto& [layer, tally] : tallies) {
    if (tally.votes > 10 && tally.bones_beneath < tally.own_bones) covers.insert(layer);
  }
  return covers;
}

}  // namespace

StatusOr<std::vector<FacePoint>> PointsUnderOverhangs(const Correspondence& link,
                                                      std::span<const Joint> joints,
                                                      std::span<const SkinWeights> skin) {
  const RepairedMesh& source = link.repaired(kSource);
  const HullLinks& hull = *source.hull;
  const Bones bones(joints);
  const std::vector<uint32_t> layers = LayersOf(link, bones, skin);
  const std::set<uint32_t> covers = FindCovers(source, layers, bones, skin);
  const auto is_covered = [&](uint32_t f) {
    const uint32_t vertex = hull.outside.faces()[f][0];
    return !covers.contains(layers[vertex]) &&
           !std::ranges::binary_search(hull.inner_vertices, vertex);
  };

  const RepairedMesh& target = link.reached(kTarget);
  const auto part_of = [&](size_t j) { return target.component.empty() ? 0 : target.component[j]; };
  const auto lands_on_a_cover = [&](size_t j) {
    return covers.contains(layers[link.Corners(kSource, link.Point(kTarget, j).face)[0]]);
  };
  std::vector<FacePoint> points(link.mesh(kTarget).vertex_count());
  std::vector<double> votes(points.size(), 0);  // by part, for its being a cover too
  for (size_t j = 0; j < points.size() && !target.component.empty(); ++j)
    votes[part_of(j)] +=
        (lands_on_a_cover(j) ? 1 : -3) * target.surface.mass[target.surface_vertex[j]];
  SM_RETURN_IF_ERROR(ForEachIndex(points.size(), link.stop(), [&](size_t j) {
    FacePoint& point = points[j] = link.Point(kTarget, j);
    if (!lands_on_a_cover(j) || votes[part_of(j)] > 0) return;
    const Vec3 position =
        Blend<Vec3>(hull.outside.positions(), link.Corners(kSource, point.face), point.weights);
    if (const auto under =
            hull.outside.Closest(position, 1.5 * kDeepestLayer * hull.scale, is_covered))
      point = hull.ToGiven(*under);
  }));
  return points;
}

}  // namespace smoothmap
