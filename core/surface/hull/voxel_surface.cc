#include "core/surface/hull/voxel_surface.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"

namespace smoothmap {
namespace {

// Directions are numbered as Quad::facing is.
int Opposite(int direction) { return direction ^ 1; }

Voxel StepAlong(int direction) {
  return (direction % 2 == 0 ? 1 : -1) * Voxel::Unit(direction / 2);
}

// From a quad's centre to each of its edges.
std::array<int, 4> EdgeDirections(int facing) {
  const int u = (facing / 2 + 1) % 3 * 2;
  const int v = (facing / 2 + 2) % 3 * 2 + facing % 2;
  return {Opposite(v), u, v, Opposite(u)};
}

// Calls visit(word, the bits of its air voxels that have a quad of this facing).
template <typename Visitor>
void ForEachQuadWord(const VoxelGrid& solid, int facing, const Visitor& visit) {
  const std::span<const uint64_t> words = solid.words();
  const size_t layer = solid.BitOf(Voxel::UnitZ()) / 64;
  const size_t stride = solid.BitOf(Voxel::Unit(facing / 2)) / 64;
  for (size_t i = layer; i + layer < words.size(); ++i) {
    const uint64_t behind = facing == 0       ? words[i] << 1 | words[i - 1] >> 63
                            : facing == 1     ? words[i] >> 1 | words[i + 1] << 63
                            : facing % 2 == 0 ? words[i - stride]
                                              : words[i + stride];
    if (const uint64_t found = behind & ~words[i]; found != 0) visit(i, found);
  }
}

// The quad beyond an edge, and the direction in which that one sees the edge.
std::pair<Quad, int> QuadBeyond(const VoxelGrid& solid, const Quad& quad, int direction) {
  const Voxel beside = quad.air + StepAlong(direction);
  if (solid.Has(beside)) return {{quad.air, Opposite(direction)}, Opposite(quad.facing)};
  const Voxel below = beside - StepAlong(quad.facing);
  if (solid.Has(below)) return {{beside, quad.facing}, Opposite(direction)};
  return {{below, direction}, quad.facing};
}

}  // namespace

Vec3 Quad::Normal() const { return StepAlong(facing).cast<double>(); }

Vec3 Quad::Corner(size_t corner) const {
  const std::array<int, 4> edges = EdgeDirections(facing);
  return Centre() +
         (StepAlong(edges[corner]) + StepAlong(edges[(corner + 3) % 4])).cast<double>() / 2;
}

size_t VoxelSurface::CountQuads(const VoxelGrid& solid) {
  size_t count = 0;
  for (int facing = 0; facing < 6; ++facing)
    ForEachQuadWord(solid, facing,
                    [&](size_t /*word*/, uint64_t bits) { count += std::popcount(bits); });
  return count;
}

VoxelSurface VoxelSurface::Of(const VoxelGrid& solid) {
  std::vector<size_t> keys;  // 6 × the air's bit + the facing
  for (int facing = 0; facing < 6; ++facing) {
    const size_t sorted = keys.size();
    ForEachQuadWord(solid, facing, [&](size_t word, uint64_t bits) {
      for (; bits != 0; bits &= bits - 1)
        keys.push_back(6 * (64 * word + std::countr_zero(bits)) + facing);
    });
    std::inplace_merge(keys.begin(), keys.begin() + sorted, keys.end());
  }
  // Keys are sought only among those of their own word.
  std::vector<uint32_t> word_starts(solid.words().size() + 1, 0);
  for (const size_t key : keys) ++word_starts[key / (6 * 64) + 1];
  std::partial_sum(word_starts.begin(), word_starts.end(), word_starts.begin());
  const auto number_of = [&](size_t key) {
    uint32_t first = word_starts[key / (6 * 64)];
    for (uint32_t count = word_starts[key / (6 * 64) + 1] - first; count > 1; count -= count / 2)
      first += keys[first + count / 2] <= key ? count / 2 : 0;
    return first;
  };

  VoxelSurface surface{std::vector<Quad>(keys.size()), std::vector<uint32_t>(4 * keys.size())};
  ForEachIndex(keys.size(), [&](size_t q) {
    const Quad& quad =
        surface.quads[q] = {solid.VoxelAt(keys[q] / 6), static_cast<int>(keys[q] % 6)};
    for (size_t e = 0; e < 4; ++e) {
      const auto [next, back] = QuadBeyond(solid, quad, EdgeDirections(quad.facing)[e]);
      const std::array<int, 4> edges = EdgeDirections(next.facing);
      const size_t key = 6 * solid.BitOf(next.air) + next.facing;
      surface.twins[4 * q + e] =
          4 * number_of(key) + (std::ranges::find(edges, back) - edges.begin());
    }
  });
  return surface;
}

std::vector<std::vector<uint32_t>> VoxelSurface::Pieces() const {
  DisjointSets sets(quads.size());
  for (uint32_t edge = 0; edge < twins.size(); ++edge) {
    if (twins[edge] < edge) sets.Join(edge / 4, twins[edge] / 4);
  }
  const std::vector<uint32_t> numbers = sets.Numbers();
  std::vector<std::vector<uint32_t>> pieces;
  for (uint32_t q = 0; q < quads.size(); ++q) {
    if (numbers[q] == pieces.size()) pieces.emplace_back();
    pieces[numbers[q]].push_back(q);
  }
  std::ranges::stable_sort(pieces, std::greater(), [](const auto& piece) { return piece.size(); });
  return pieces;
}

VoxelSurface VoxelSurface::Only(std::span<const uint32_t> piece) const {
  std::vector<uint32_t> numbers(quads.size(), kNone);
  for (uint32_t i = 0; i < piece.size(); ++i) numbers[piece[i]] = i;
  VoxelSurface kept;
  for (const uint32_t q : piece) {
    kept.quads.push_back(quads[q]);
    for (const uint32_t twin : std::span(twins).subspan(4 * q, 4))
      kept.twins.push_back(twin == kNone ? kNone : 4 * numbers[twin / 4] + twin % 4);
  }
  return kept;
}

std::vector<uint32_t> VoxelSurface::CornerVertices() const {
  DisjointSets corners(twins.size());
  for (uint32_t edge = 0; edge < twins.size(); ++edge) {
    if (twins[edge] != kNone) corners.Join(edge, twins[edge] / 4 * 4 + (twins[edge] + 1) % 4);
  }
  return corners.Numbers();
}

}  // namespace smoothmap
