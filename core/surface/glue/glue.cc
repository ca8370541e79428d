#include "core/surface/glue/glue.h"

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/numeric/search/triangle_index.h"
#include "core/surface/glue/loops.h"

namespace smoothmap {
namespace {

// Each face counts alike, since those in a crease are small.
std::vector<Vec3> EvenNormals(const Manifold& manifold) {
  std::vector<Vec3> normals(manifold.positions.size(), Vec3::Zero());
  for (const Face& face : manifold.faces) {
    const Vec3 normal = AreaNormal(manifold.positions, face).normalized();
    for (const uint32_t vertex : face) normals[vertex] += normal;
  }
  for (Vec3& normal : normals) normal.normalize();
  return normals;
}

// How deep the surface enters the ball that touches each vertex; from 1, it lies in a crease.
std::vector<double> Creases(const Manifold& manifold, std::span<const Vec3> normals,
                            const Probe& probe) {
  const TriangleIndex index(manifold.positions, manifold.faces);
  std::vector<double> creases(normals.size());
  ForEachIndex(creases.size(), [&](size_t i) {
    const Vec3 centre = manifold.positions[i] + probe.radius * normals[i];
    const double room = (index.PositionOf(index.Closest(centre)) - centre).norm();
    creases[i] = std::max(0.0, 1 - room / probe.radius) / probe.depth;
  });
  return creases;
}

// Which links are skin. Islands of it lie outside all creases and loops. They grow back into those,
// and then join along a tree, where the way is least concave.
std::vector<bool> SkinLinks(const Manifold& manifold, std::span<const Link> links,
                            std::span<const Vec3> normals, std::span<const double> creases,
                            const std::vector<bool>& looped) {
  constexpr double kLeastIsland = 5e-4;
  constexpr double kLoopToll = 100;
  const std::vector<Vec3>& x = manifold.positions;
  std::vector<bool> is_skin(links.size());
  DisjointSets islands(x.size());
  std::vector<Link> tolls(links.begin(), links.end());
  for (size_t l = 0; l < links.size(); ++l) {
    const auto& [i, j, length] = links[l];
    is_skin[l] = !looped[l] && creases[i] < 1 && creases[j] < 1;
    if (is_skin[l]) islands.Join(i, j);
    tolls[l].cost += std::max(0.0, (normals[i] - normals[j]).dot(x[j] - x[i]) / length) +
                     (looped[l] ? kLoopToll : 0);
  }
  std::vector<double> areas(x.size(), 0);
  for (const Face& face : manifold.faces) {
    for (const uint32_t vertex : face) areas[islands.Find(vertex)] += FaceArea(x, face) / 3;
  }
  const double least_area = std::min(kLeastIsland, std::ranges::max(areas));
  std::vector<uint32_t> firm = Iota(x.size());
  std::erase_if(firm, [&](uint32_t i) { return areas[islands.Find(i)] < least_area; });
  Ways growth(x.size(), tolls);
  growth.Search(firm);

  DisjointSets joined(x.size());
  for (uint32_t l = 0; l < links.size(); ++l) {
    const auto& [i, j, length] = links[l];
    is_skin[l] = (is_skin[l] && areas[islands.Find(i)] >= least_area) || growth.LastLink(i) == l ||
                 growth.LastLink(j) == l;
    if (is_skin[l]) joined.Join(i, j);
  }
  std::vector<std::pair<double, uint32_t>> bridges;
  for (uint32_t l = 0; l < links.size(); ++l) {
    const auto& [i, j, toll] = tolls[l];
    if (joined.Find(i) != joined.Find(j))
      bridges.emplace_back(growth.costs()[i] + toll + growth.costs()[j], l);
  }
  std::ranges::sort(bridges);
  for (const auto& [toll, l] : bridges) {
    is_skin[l] = joined.Find(links[l].from) != joined.Find(links[l].to);
    joined.Join(links[l].from, links[l].to);
  }
  return is_skin;
}

// Distances over the skin from a few points that lie far apart. Two vertices are at least as far
// apart as they differ in any of them.
struct Bearing {
  uint32_t source;
  std::vector<float> distances;
};

std::vector<Bearing> BearingsOver(const Ways& skin) {
  constexpr size_t kCount = 12;
  std::vector<Bearing> bearings;
  std::vector<float> nearest = skin.CostsFrom(0);
  while (bearings.size() < kCount) {
    const uint32_t source = std::ranges::max_element(nearest) - nearest.begin();
    std::vector<float> distances = skin.CostsFrom(source);
    for (size_t i = 0; i < nearest.size(); ++i)
      nearest[i] = bearings.empty() ? distances[i] : std::min(nearest[i], distances[i]);
    bearings.push_back({source, std::move(distances)});
  }
  return bearings;
}

std::vector<Link> Only(std::vector<Link> links, const std::vector<bool>& kept) {
  for (size_t l = 0; l < links.size(); ++l) links[l].cost = kept[l] ? links[l].cost : INFINITY;
  return links;
}

double MostGrowth(std::span<const float> before, std::span<const float> after) {
  float most = 0;
  for (size_t i = 0; i < before.size(); ++i) most = std::max(most, after[i] - before[i]);
  return most;
}

// Exact if it is above `least`. No way that is left is longer than that over the skin.
double Gain(const Ways& whole, const Ways& left, std::span<const Bearing> bearings, double least) {
  double gain = least;
  for (const auto& [source, over_skin] : bearings) {
    const std::vector<float> before = whole.CostsFrom(source);
    if (MostGrowth(before, over_skin) > gain)
      gain = std::max(gain, MostGrowth(before, left.CostsFrom(source)));
  }
  return gain;
}

}  // namespace

Glue FindGlue(const Manifold& manifold, const Probe& probe, double least_gain) {
  constexpr double kLeastJump = 0.2;  // a shorter crease is a fold of the skin
  const size_t size = manifold.positions.size();
  const std::vector<uint32_t> edges = manifold.Edges();
  const std::vector<Link> links = manifold.Links(edges);
  const std::vector<Vec3> normals = EvenNormals(manifold);
  const std::vector<double> creases = Creases(manifold, normals, probe);
  const std::vector<bool> is_skin =
      SkinLinks(manifold, links, normals, creases, CheapLoops(manifold, edges, creases));
  const std::vector<Bearing> bearings = BearingsOver(Ways(size, Only(links, is_skin)));

  Glue glue;
  std::vector<bool> is_glue(manifold.faces.size(), false);
  for (size_t l = 0; l < links.size(); ++l) {
    if (is_skin[l]) continue;
    const auto& [i, j, length] = links[l];
    double jump = 0;
    for (const Bearing& bearing : bearings)
      jump = std::max(jump, std::abs(bearing.distances[i] - bearing.distances[j]) - length);
    if (jump <= kLeastJump) continue;
    glue.seams.push_back({{i, j}, length / 2, jump});
    is_glue[edges[l] / 3] = true;
    if (manifold.twins[edges[l]] != kNone) is_glue[manifold.twins[edges[l]] / 3] = true;
  }
  if (glue.seams.empty()) return {};
  std::vector<bool> is_left = is_skin;
  for (size_t l = 0; l < links.size(); ++l) {
    const uint32_t twin = manifold.twins[edges[l]];
    if (!is_glue[edges[l] / 3] || (twin != kNone && !is_glue[twin / 3])) is_left[l] = true;
  }
  glue.gain = Gain(Ways(size, links), Ways(size, Only(links, is_left)), bearings, least_gain);
  if (glue.gain <= least_gain) return {};
  glue.faces = Iota(is_glue.size());
  std::erase_if(glue.faces, [&](uint32_t f) { return !is_glue[f]; });
  return glue;
}

}  // namespace smoothmap
