#include "core/surface/hull/plugs.h"

#include <algorithm>
#include <deque>
#include <queue>

#include "core/base/disjoint_sets.h"
#include "core/numeric/search/point_index.h"

namespace smoothmap {
namespace {

// The centres of a piece's quads.
struct FloatingPiece {
  explicit FloatingPiece(std::vector<Vec3> centres) : points(std::move(centres)), index(points) {
    for (const Vec3& point : points) box.extend(point);
  }

  const Vec3& NearestTo(const Vec3& point) const { return points[index.Nearest(point, 1)[0]]; }

  std::vector<Vec3> points;
  PointIndex index;
  Eigen::AlignedBox3d box;
};

// Largest first, without specks and the walls of cavities.
std::deque<FloatingPiece> FloatingPieces(const VoxelSurface& surface) {
  constexpr size_t kMostPieces = 400;
  constexpr size_t kSpecksInASurface = 4000;
  const std::vector<std::vector<uint32_t>> all = surface.Pieces();
  std::deque<FloatingPiece> pieces;
  if (all.size() < 2 || all[1].size() * kSpecksInASurface < surface.quads.size()) return pieces;
  for (const std::vector<uint32_t>& piece : all) {
    if (pieces.size() == kMostPieces || piece.size() * kSpecksInASurface < surface.quads.size())
      break;
    std::vector<Vec3> centres;
    double volume = 0;
    for (const uint32_t q : piece)
      volume += centres.emplace_back(surface.quads[q].Centre()).dot(surface.quads[q].Normal());
    if (volume > 0) pieces.emplace_back(std::move(centres));
  }
  return pieces;
}

double GapBetween(const FloatingPiece& large, const FloatingPiece& small) {
  std::vector<std::pair<double, const Vec3*>> bounds;
  for (const Vec3& point : small.points)
    bounds.emplace_back(large.box.exteriorDistance(point), &point);
  std::ranges::sort(bounds);
  double gap = INFINITY;
  for (size_t i = 0; i < bounds.size() && bounds[i].first < gap; ++i)
    gap = std::min(gap, (large.NearestTo(*bounds[i].second) - *bounds[i].second).norm());
  return gap;
}

struct Gap {
  double width;
  bool measured;  // or else only that of the boxes
  uint32_t large;
  uint32_t small;

  bool operator>(const Gap& other) const {
    return std::tie(width, large, small) > std::tie(other.width, other.large, other.small);
  }
};

// Kruskal's, measuring a gap only once it may be the next.
StatusOr<std::vector<Gap>> SpanningTree(const std::deque<FloatingPiece>& pieces,
                                        const StopCheck& stop) {
  std::priority_queue<Gap, std::vector<Gap>, std::greater<>> gaps;
  for (uint32_t small = 0; small < pieces.size(); ++small) {
    for (uint32_t large = 0; large < small; ++large)
      gaps.push({pieces[large].box.exteriorDistance(pieces[small].box), false, large, small});
  }
  std::vector<Gap> tree;
  for (DisjointSets joined(pieces.size()); !gaps.empty();) {
    const Gap gap = gaps.top();
    gaps.pop();
    if (joined.Find(gap.large) == joined.Find(gap.small)) continue;
    SM_RETURN_IF_ERROR(CheckStop(stop));
    if (gap.measured) {
      joined.Join(gap.large, gap.small);
      tree.push_back(gap);
    } else {
      gaps.push({GapBetween(pieces[gap.large], pieces[gap.small]), true, gap.large, gap.small});
    }
  }
  return tree;
}

// The quads on the lesser side of one of the tree's gaps.
size_t QuadsBeyond(const Gap& gap, std::span<const Gap> tree,
                   const std::deque<FloatingPiece>& pieces) {
  DisjointSets sides(pieces.size());
  for (const Gap& other : tree) {
    if (&other != &gap) sides.Join(other.large, other.small);
  }
  std::array<size_t, 2> quads = {0, 0};
  for (uint32_t p = 0; p < pieces.size(); ++p)
    quads[sides.Find(p) == 0 ? 0 : 1] += pieces[p].points.size();
  return std::ranges::min(quads);
}

}  // namespace

StatusOr<Plugs> DrawPlugs(const VoxelSurface& surface, double unit, VoxelGrid& walls,
                          const StopCheck& stop) {
  constexpr double kSlack = 0.05;  // beyond the gap, for a quad to be part of the plug
  constexpr double kLongPlug = 0.06;
  const std::deque<FloatingPiece> pieces = FloatingPieces(surface);
  SM_ASSIGN_OR_RETURN(const std::vector<Gap> tree, SpanningTree(pieces, stop));
  Plugs plugs{.count = tree.size()};
  for (const Gap& gap : tree) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    const FloatingPiece& large = pieces[gap.large];
    const double size = std::sqrt(static_cast<double>(pieces[gap.small].points.size()));
    const double reach = gap.width + std::min(kSlack * unit, size / 5);
    size_t base = 0;
    for (const Vec3& point : pieces[gap.small].points) {
      if (large.box.exteriorDistance(point) > reach) continue;
      const Vec3& nearest = large.NearestTo(point);
      if ((nearest - point).norm() > reach) continue;
      walls.DrawLine(point, nearest);
      ++base;
    }
    const bool weak = gap.width > kLongPlug * unit || 150 * base < surface.quads.size();
    if (weak && 10 * QuadsBeyond(gap, tree, pieces) > 3 * surface.quads.size())
      plugs.joins_two_bodies = true;
  }
  return plugs;
}

}  // namespace smoothmap
