#include "core/surface/hull/seams.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/base/disjoint_sets.h"

namespace smoothmap {
namespace {

// A line of the surface along which two parts meet, facing much the same way.
struct Line {
  std::vector<uint32_t> edges;
  double agreement = 0;  // the sum over its edges of the cosine between the two normals

  // A short line says little.
  double Confidence() const { return agreement / (static_cast<double>(edges.size()) + 5); }
};

// Lines are pieced together cell by cell, since two parts may agree here and only touch there.
std::vector<Line> FindLines(const VoxelSurface& surface, std::span<const SkinPoint> skins) {
  constexpr int kCellVoxels = 5;
  using Key = std::array<uint32_t, 5>;  // two parts and a cell
  std::map<Key, Line> stretches;
  for (uint32_t edge = 0; edge < surface.twins.size(); ++edge) {
    const SkinPoint& a = skins[edge / 4];
    const SkinPoint& b = skins[surface.twins[edge] / 4];
    if (a.part >= b.part) continue;
    const Eigen::Vector3<uint32_t> cell =
        surface.quads[edge / 4].air.cast<uint32_t>() / kCellVoxels;
    Line& stretch = stretches[{a.part, b.part, cell.x(), cell.y(), cell.z()}];
    stretch.edges.push_back(edge);
    stretch.agreement += a.normal.dot(b.normal);
  }
  std::erase_if(stretches, [](const auto& entry) { return entry.second.agreement < 0; });
  std::vector<Line> lines;
  while (!stretches.empty()) {
    Line& line = lines.emplace_back();
    for (std::vector<Key> front = {stretches.begin()->first}; !front.empty();) {
      const Key key = front.back();
      front.pop_back();
      const auto stretch = stretches.extract(key);
      if (stretch.empty()) continue;
      std::ranges::copy(stretch.mapped().edges, std::back_inserter(line.edges));
      line.agreement += stretch.mapped().agreement;
      for (uint32_t n = 0; n < 27; ++n)
        front.push_back(
            {key[0], key[1], key[2] + n % 3 - 1, key[3] + n / 3 % 3 - 1, key[4] + n / 9 - 1});
    }
  }
  return lines;
}

}  // namespace

// The clearest lines join the parts into a tree; any other must be beyond doubt.
std::vector<VertexPair> FindSeams(const VoxelSurface& surface, std::span<const SkinPoint> skins,
                                  size_t vertex_count) {
  constexpr double kBeyondDoubt = 0.7;
  constexpr double kFurtherArc = 0.3;  // between two parts that have a seam already
  std::vector<Line> lines = FindLines(surface, skins);
  std::ranges::stable_sort(lines, std::greater(), &Line::Confidence);
  DisjointSets joined(vertex_count);
  std::set<VertexPair> neighbours;
  std::vector<VertexPair> seams;
  for (const Line& line : lines) {
    const VertexPair parts = {skins[line.edges[0] / 4].part,
                              skins[surface.twins[line.edges[0]] / 4].part};
    const double needed = neighbours.contains(parts) ? kFurtherArc : kBeyondDoubt;
    if (joined.Find(parts[0]) == joined.Find(parts[1]) && line.Confidence() < needed) continue;
    joined.Join(parts[0], parts[1]);
    neighbours.insert(parts);
    for (const uint32_t edge : line.edges)
      seams.push_back({skins[edge / 4].vertex, skins[surface.twins[edge] / 4].vertex});
  }
  return seams;
}

}  // namespace smoothmap
