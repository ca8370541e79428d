#include "core/surface/hull/handles.h"

#include <algorithm>
#include <set>

#include "core/base/disjoint_sets.h"

namespace smoothmap {
namespace {

void AverageOverNeighbours(const VoxelSurface& surface, int rounds, std::vector<Vec3>& values) {
  for (int round = 0; round < rounds; ++round) {
    std::vector<Vec3> sums = values;
    for (size_t edge = 0; edge < surface.twins.size(); ++edge)
      sums[edge / 4] += values[surface.twins[edge] / 4];
    for (size_t q = 0; q < sums.size(); ++q) values[q] = sums[q] / 5;
  }
}

// For each quad, by how much the mean of the normals around it falls short of 1.
std::vector<double> Sharpness(const VoxelSurface& surface) {
  std::vector<Vec3> normals;
  for (const Quad& quad : surface.quads) normals.push_back(quad.Normal());
  AverageOverNeighbours(surface, 4, normals);  // past the steps of the voxels
  for (Vec3& normal : normals) normal.normalize();
  AverageOverNeighbours(surface, 6, normals);
  std::vector<double> sharpness;
  sharpness.reserve(normals.size());
  for (const Vec3& mean : normals) sharpness.push_back(1 - mean.norm());
  return sharpness;
}

// Some edges of the surface, as a graph on its vertices.
class CutGraph {
 public:
  CutGraph(const VoxelSurface& surface, std::span<const uint32_t> edges)
      : open_(edges.size(), true) {
    const std::vector<uint32_t> vertex = surface.CornerVertices();
    for (const uint32_t edge : edges) ends_.push_back({vertex[edge], vertex[surface.twins[edge]]});
    at_vertex_ = IndexLists::Collect(std::ranges::max(vertex) + 1, [&](const auto& add) {
      for (uint32_t cut = 0; cut < ends_.size(); ++cut) {
        for (const uint32_t end : ends_[cut]) add(end, cut);
      }
    });
    ZipUp();
  }

  // Whether a ring of at most `length` cuts runs through this one.
  bool IsOnARing(uint32_t cut, size_t length) const {
    if (!open_[cut]) return false;
    std::set<uint32_t> seen = {ends_[cut][0]};
    for (std::vector<uint32_t> front = {ends_[cut][0]};
         --length > 0 && !seen.contains(ends_[cut][1]);) {
      for (const uint32_t vertex : std::exchange(front, {})) {
        for (const uint32_t next : at_vertex_[vertex]) {
          if (next != cut && open_[next] && seen.insert(Beyond(next, vertex)).second)
            front.push_back(Beyond(next, vertex));
        }
      }
    }
    return seen.contains(ends_[cut][1]);
  }

 private:
  uint32_t Beyond(uint32_t cut, uint32_t vertex) const {
    return ends_[cut][ends_[cut][0] == vertex ? 1 : 0];
  }

  // Closes every cut from its loose ends, which leaves few.
  void ZipUp() {
    const auto is_open = [&](uint32_t cut) -> bool { return open_[cut]; };
    for (uint32_t start = 0; start < at_vertex_.size(); ++start) {
      for (uint32_t end = start; std::ranges::count_if(at_vertex_[end], is_open) == 1;) {
        const uint32_t cut = *std::ranges::find_if(at_vertex_[end], is_open);
        open_[cut] = false;
        end = Beyond(cut, end);
      }
    }
  }

  std::vector<std::array<uint32_t, 2>> ends_;
  IndexLists at_vertex_;
  std::vector<bool> open_;
};

}  // namespace

// A tree and its cotree (Eppstein 2003): the sharp edges that a spanning tree of the quads does
// without, taking the flattest first, can be cut without parting the surface.
void CutHandles(Blocks& blocks) {
  VoxelSurface& surface = blocks.surface;
  constexpr double kLeastSharpness = 0.03;
  constexpr double kLongestRing = 0.7;  // at unit area, along the steps of the voxels
  const std::vector<double> sharpness = Sharpness(surface);
  const auto sharpness_at = [&](uint32_t edge) {
    return (sharpness[edge / 4] + sharpness[surface.twins[edge] / 4]) / 2;
  };
  DisjointSets joined(surface.quads.size());
  std::vector<uint32_t> sharp;
  for (uint32_t edge = 0; edge < surface.twins.size(); ++edge) {
    if (surface.twins[edge] < edge) continue;
    if (sharpness_at(edge) > kLeastSharpness) {
      sharp.push_back(edge);
    } else {
      joined.Join(edge / 4, surface.twins[edge] / 4);
    }
  }
  std::ranges::stable_sort(sharp, {}, sharpness_at);
  std::vector<uint32_t> cuts;
  for (const uint32_t edge : sharp) {
    if (joined.Find(edge / 4) == joined.Find(surface.twins[edge] / 4)) cuts.push_back(edge);
    joined.Join(edge / 4, surface.twins[edge] / 4);
  }
  const CutGraph graph(surface, cuts);
  const auto length = static_cast<size_t>(2 + kLongestRing * blocks.unit / blocks.voxel);
  for (uint32_t cut = 0; cut < cuts.size(); ++cut) {
    if (graph.IsOnARing(cut, length))
      surface.twins[std::exchange(surface.twins[cuts[cut]], kNone)] = kNone;
  }
}

}  // namespace smoothmap
