#include "transfer/link/like_parts.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/disjoint_sets.h"
#include "core/numeric/dense/small_dense.h"
#include "core/numeric/search/point_index.h"
#include "core/surface/mesh/closest_point.h"

namespace smoothmap {
namespace {

// Lengths are shares of √area of the matched surface.
constexpr double kLargestRigidRadius = 0.1;  // a shoe or a jaw, but not a shirt
constexpr double kMapError = 0.03;
constexpr double kGreatestSizeRatio = 2.5;

// Some vertices of a whole surface, at places in the target's space.
struct LoosePart {
  std::vector<uint32_t> vertices;
  std::vector<Vec3> places;
  Vec3 centre = Vec3::Zero();
  double radius = 0;  // the root mean square distance from the centre
  double mass = 0;

  void Measure(const Surface& surface) {
    centre.setZero();
    radius = mass = 0;
    for (const uint32_t vertex : vertices) mass += surface.mass[vertex];
    for (size_t i = 0; i < places.size(); ++i)
      centre += surface.mass[vertices[i]] / mass * places[i];
    for (size_t i = 0; i < places.size(); ++i)
      radius += surface.mass[vertices[i]] / mass * (places[i] - centre).squaredNorm();
    radius = std::sqrt(radius);
  }
};

std::vector<LoosePart> LoosePartsOf(const RepairedMesh& matched, const Surface& whole) {
  DisjointSets components(whole.size());
  for (const Face& face : whole.faces) {
    for (const uint32_t vertex : face) components.Join(face[0], vertex);
  }
  std::vector<LoosePart> parts;
  std::vector<uint32_t> part_of(whole.size(), kNone);
  for (uint32_t vertex = 0; vertex < whole.size(); ++vertex) {
    if (!std::ranges::binary_search(matched.LooseVertices(), whole.given_vertex[vertex])) continue;
    uint32_t& part = part_of[components.Find(vertex)];
    if (part == kNone) {
      part = parts.size();
      parts.emplace_back();
    }
    parts[part].vertices.push_back(vertex);
    parts[part].places.push_back(whole.ToGiven(whole.positions[vertex]));
  }
  for (LoosePart& part : parts) part.Measure(whole);
  return parts;
}

// A small part moves as one, since the skin around it may be stretched every which way.
void LayOntoTarget(LoosePart& part, bool rigid, const Surface& whole, SurfaceMotion& motion) {
  Eigen::Matrix3d mean = Eigen::Matrix3d::Zero();
  Vec3 centre = Vec3::Zero();
  for (const uint32_t vertex : part.vertices) {
    mean += whole.mass[vertex] / part.mass * motion.similarities[whole.given_vertex[vertex]];
    centre += whole.mass[vertex] / part.mass * motion.places[whole.given_vertex[vertex]];
  }
  const Eigen::Matrix3d rotation = NearestRotation(mean);
  const Eigen::Matrix3d similarity = rotation.cwiseProduct(mean).sum() / 3 * rotation;
  for (size_t i = 0; i < part.places.size(); ++i) {
    const uint32_t given = whole.given_vertex[part.vertices[i]];
    if (rigid) motion.similarities[given] = similarity;
    part.places[i] =
        rigid ? centre + similarity * (part.places[i] - part.centre) : motion.places[given];
  }
  part.Measure(whole);
}

// For each part of the target, the source's like part or kNone. Each of the source's is given out
// once before any is given out twice, so that upper and lower teeth find their own.
std::vector<uint32_t> PairParts(const Both<std::vector<LoosePart>>& parts, double map_error) {
  std::vector<Vec3> centres;
  for (const LoosePart& part : parts[kSource]) centres.push_back(part.centre);
  const PointIndex index(centres);
  std::vector<std::tuple<double, uint32_t, uint32_t>> candidates;
  for (uint32_t t = 0; t < parts[kTarget].size(); ++t) {
    const LoosePart& part = parts[kTarget][t];
    for (const uint32_t s : index.Nearest(part.centre, 8)) {
      const double miss = (centres[s] - part.centre).norm() / (part.radius + map_error);
      const double misfit =
          std::abs(std::log(parts[kSource][s].radius / part.radius)) / std::log(kGreatestSizeRatio);
      if (miss <= 1 && misfit <= 1) candidates.emplace_back(miss + misfit, t, s);
    }
  }
  std::ranges::sort(candidates);
  std::vector<uint32_t> likes(parts[kTarget].size(), kNone);
  std::vector<bool> taken(centres.size(), false);
  for (const bool may_share : {false, true}) {
    for (const auto& [cost, t, s] : candidates) {
      if (likes[t] != kNone || (taken[s] && !may_share)) continue;
      likes[t] = s;
      taken[s] = true;
    }
  }
  return likes;
}

// Drops points of the target's space onto some laid vertices of the source.
class PartFinder {
 public:
  PartFinder(const LoosePart& part, const RepairedMesh& source, const SurfaceMotion& motion)
      : part_(part), source_(source), motion_(motion), index_(part.places) {}

  struct Found {
    FacePoint point;  // on the caller's triangles
    double distance;
  };

  Found Find(const Vec3& query) const {
    const Surface& surface = source_.surface;
    std::vector<uint32_t> near = index_.Nearest(query, 8);
    if (near.empty()) near = {0};
    const Vec3 offset = query - part_.places[near[0]];
    for (uint32_t& vertex : near) vertex = part_.vertices[vertex];
    const Eigen::Affine3d forth(surface.scale *
                                motion_.similarities[surface.given_vertex[near[0]]]);
    const Vec3 at_rest = surface.positions[near[0]] + InverseOrIdentity(forth) * offset;
    const FacePoint point = ClosestPointAround(surface, near, at_rest);
    return {source_.ToGiven(point), (forth * (surface.PositionOf(point) - at_rest)).norm()};
  }

 private:
  const LoosePart& part_;
  const RepairedMesh& source_;
  const SurfaceMotion& motion_;
  PointIndex index_;
};

// Points for the target's vertices, by their number on its whole surface.
using Landings = std::vector<std::optional<FacePoint>>;

void LandOnLikePart(const LoosePart& part, const LoosePart& like, const PartFinder& finder,
                    Landings& landings) {
  for (size_t i = 0; i < part.places.size(); ++i) {
    const Vec3 query = like.centre + like.radius / part.radius * (part.places[i] - part.centre);
    landings[part.vertices[i]] = finder.Find(query).point;
  }
}

void LandOnNearerParts(const LoosePart& part, const RepairedMesh& skin, const Surface& whole,
                       const PartFinder& finder, Landings& landings) {
  double gain = 0;
  for (size_t i = 0; i < part.places.size(); ++i) {
    const uint32_t vertex = part.vertices[i];
    const Vec3 foot =
        skin.surface.ToGiven(skin.surface.PositionOf(skin.FootOf(whole.given_vertex[vertex])));
    const auto [point, distance] = finder.Find(part.places[i]);
    gain += whole.mass[vertex] * ((part.places[i] - foot).norm() - distance);
    landings[vertex] = point;
  }
  if (gain > 0) return;
  for (const uint32_t vertex : part.vertices) landings[vertex].reset();
}

}  // namespace

void FollowLikeParts(const MeshPair& matched, const MeshPair& whole, SurfaceMotion& motion,
                     std::span<FacePoint> reverse) {
  const Surface& source = whole[kSource]->surface;
  const Surface& target = whole[kTarget]->surface;
  Both<std::vector<LoosePart>> parts = {LoosePartsOf(*matched[kSource], source),
                                        LoosePartsOf(*matched[kTarget], target)};
  if (parts[kSource].empty()) return;
  LoosePart all;
  for (LoosePart& part : parts[kSource]) {
    LayOntoTarget(part, part.radius < kLargestRigidRadius * matched[kSource]->surface.scale, source,
                  motion);
    all.vertices.insert(all.vertices.end(), part.vertices.begin(), part.vertices.end());
    all.places.insert(all.places.end(), part.places.begin(), part.places.end());
  }
  const std::vector<uint32_t> likes = PairParts(parts, kMapError * matched[kTarget]->surface.scale);

  Landings landings(target.size());
  const PartFinder among_all(all, *whole[kSource], motion);
  for (size_t t = 0; t < likes.size(); ++t) {
    if (likes[t] == kNone)
      LandOnNearerParts(parts[kTarget][t], *matched[kTarget], target, among_all, landings);
  }
  const IndexLists users = IndexLists::Collect(parts[kSource].size(), [&](const auto& add) {
    for (uint32_t t = 0; t < likes.size(); ++t) {
      if (likes[t] != kNone) add(likes[t], t);
    }
  });
  for (size_t s = 0; s < users.size(); ++s) {
    if (users[s].empty()) continue;
    const LoosePart& like = parts[kSource][s];
    const PartFinder finder(like, *whole[kSource], motion);
    for (const uint32_t t : users[s]) LandOnLikePart(parts[kTarget][t], like, finder, landings);
    for (const uint32_t vertex : like.vertices) {
      motion.similarities[source.given_vertex[vertex]] *=
          parts[kTarget][users[s][0]].radius / like.radius;
    }
  }
  // The copies of a vertex at a seam do as it does.
  for (const uint32_t i : matched[kSource]->LooseVertices())
    motion.similarities[i] =
        motion.similarities[source.given_vertex[whole[kSource]->surface_vertex[i]]];
  for (const uint32_t j : matched[kTarget]->LooseVertices())
    reverse[j] = landings[whole[kTarget]->surface_vertex[j]].value_or(reverse[j]);
}

}  // namespace smoothmap
