#include "transfer/limbs/sites.h"

#include <algorithm>

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

struct DeepVoxel {
  Vec3 place;
  Solid::Cell cell;

  int rank() const { return 256 * cell.quarters - cell.filled; }
};

// The deepest of each small block, but none just under thick skin; the deepest first.
std::vector<DeepVoxel> DeepVoxels(const Solid& solid, int side) {
  constexpr int kBlock = 3;
  const double most_fill = side == 0 ? 0.8 : 0.62;
  const Eigen::Array3i& reach = solid.reach();
  const Eigen::Array3i first(side == 0 ? 0 : 2, -reach.y(), -reach.z());
  const Eigen::Array3i last(side == 0 ? 0 : reach.x(), reach.y(), reach.z());
  const Eigen::Array3i blocks = (last - first) / kBlock + 1;
  std::vector<DeepVoxel> deepest(blocks.prod(), {Vec3::Zero(), {}});
  for (Eigen::Array3i at = first; at.z() <= last.z(); ++at.z()) {
    for (at.y() = first.y(); at.y() <= last.y(); ++at.y()) {
      for (at.x() = first.x(); at.x() <= last.x(); ++at.x()) {
        const Eigen::Array3i voxel(side * at.x(), at.y(), at.z());
        const Solid::Cell cell = solid.At(voxel);
        if (cell.fill() >= most_fill) continue;
        const Eigen::Array3i block = (at - first) / kBlock;
        DeepVoxel& best = deepest[block.x() + blocks.x() * (block.y() + blocks.y() * block.z())];
        const DeepVoxel own{Solid::kVoxel * voxel.cast<double>(), cell};
        if (own.rank() > best.rank()) best = own;
      }
    }
  }
  std::erase_if(deepest, [](const DeepVoxel& voxel) { return !voxel.cell.inside(); });
  std::ranges::stable_sort(deepest, std::greater(), &DeepVoxel::rank);
  return deepest;
}

std::vector<Vec3> Packed(std::span<const DeepVoxel> voxels, size_t count) {
  constexpr double kClosest = 0.012;
  constexpr double kThick = 0.08;  // a depth at which they are twice as far apart, as in a sheet
  std::vector<Vec3> kept;
  for (double spacing = kClosest;; spacing *= 1.2, kept.clear()) {
    for (size_t v = 0; v < voxels.size() && kept.size() <= count; ++v) {
      const Solid::Cell& cell = voxels[v].cell;
      const bool in_sheet = cell.depth() < Solid::kVoxel && cell.fill() > 0.15;
      const double room = spacing * (in_sheet ? 2 : 1 + cell.depth() / kThick);
      const auto crowds = [&](const Vec3& other) {
        return (other - voxels[v].place).squaredNorm() < room * room;
      };
      if (std::none_of(kept.rbegin(), kept.rend(), crowds)) kept.push_back(voxels[v].place);
    }
    if (kept.size() <= count) return kept;
  }
}

}  // namespace

Sites Sites::In(const Solid& solid, size_t count) {
  Sites sites;
  ForEachBlock(3, 1, [&](size_t k, size_t /*end*/) {
    sites.places_[k] = Packed(DeepVoxels(solid, static_cast<int>(k) - 1), count);
  });
  return sites;
}

Sites Sites::Turned(const Eigen::Matrix3d& turn) const {
  Sites turned = *this;
  if (turn(0, 0) < 0) std::ranges::reverse(turned.places_);
  for (std::vector<Vec3>& places : turned.places_) {
    for (Vec3& place : places) place = turn * place;
  }
  return turned;
}

}  // namespace smoothmap
