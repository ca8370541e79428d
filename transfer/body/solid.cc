#include "transfer/body/solid.h"

#include <bit>
#include <cmath>

#include "core/base/parallel.h"
#include "core/surface/hull/daylight.h"

namespace smoothmap {
namespace {

// The solid voxels of a grid, whose outermost layers are empty.
struct Filling {
  Eigen::Array3i size;
  Eigen::Array3i strides;
  std::vector<Eigen::Array3i> voxels;

  explicit Filling(const VoxelGrid& grid)
      : size(grid.size()), strides(1, size.x(), size.x() * size.y()) {
    for (size_t w = 0; w < grid.words().size(); ++w) {
      for (uint64_t word = grid.words()[w]; word != 0; word &= word - 1) {
        const Eigen::Array3i voxel = grid.VoxelAt(64 * w + std::countr_zero(word));
        if ((voxel > 0 && voxel < size - 1).all()) voxels.push_back(voxel);
      }
    }
  }

  int IndexOf(const Eigen::Array3i& voxel) const { return (voxel * strides).sum(); }
};

// To the nearest empty voxel, an axis at a time. No search passes one, so none leaves the grid.
std::vector<uint16_t> SquaredDepths(const Filling& filling) {
  std::vector<uint16_t> squares(filling.size.prod(), 0);
  std::vector<uint16_t> next(filling.voxels.size(), UINT16_MAX);
  for (int axis = 0;; ++axis) {
    for (size_t v = 0; v < next.size(); ++v) squares[filling.IndexOf(filling.voxels[v])] = next[v];
    if (axis == 3) return squares;
    ForEachIndex(next.size(), [&](size_t v) {
      const int at = filling.IndexOf(filling.voxels[v]);
      int least = squares[at];
      for (int step = 1; step * step < least; ++step) {
        const int jump = step * filling.strides[axis];
        least = std::min(least, step * step + std::min(squares[at - jump], squares[at + jump]));
      }
      next[v] = least;
    });
  }
}

// At each voxel, how many solid ones have no greater coordinate.
std::vector<int> RunningCounts(const Filling& filling) {
  std::vector<int> counts(filling.size.prod(), 0);
  for (const Eigen::Array3i& voxel : filling.voxels) counts[filling.IndexOf(voxel)] = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const size_t stride = filling.strides[axis];
    const size_t run = stride * filling.size[axis];
    for (size_t first = 0; first < counts.size(); first += run) {
      for (size_t i = first + stride; i < first + run; ++i) counts[i] += counts[i - stride];
    }
  }
  return counts;
}

double ShareAround(const Filling& filling, const std::vector<int>& counts,
                   const Eigen::Array3i& voxel, int reach) {
  const std::array<Eigen::Array3i, 2> ends = {(voxel + reach).min(filling.size - 1),
                                              (voxel - reach - 1).max(0)};
  int count = 0;
  for (unsigned corner = 0; corner < 8; ++corner) {
    const int index =
        filling.IndexOf({ends[corner % 2].x(), ends[corner / 2 % 2].y(), ends[corner / 4].z()});
    count += std::popcount(corner) % 2 == 0 ? counts[index] : -counts[index];
  }
  const double width = 2 * reach + 1;
  return count / (width * width * width);
}

}  // namespace

StatusOr<Solid> Solid::Of(std::span<const Vec3> positions, std::span<const Face> faces,
                          Openings openings, const StopCheck& stop) {
  constexpr int kMargin = 3;
  constexpr double kAnySky = 0.01;
  Vec3 farthest = Vec3::Zero();
  for (const Face& face : faces) {
    for (const uint32_t vertex : face) farthest = farthest.cwiseMax(positions[vertex].cwiseAbs());
  }
  Solid solid;
  solid.reach_ = (farthest / kVoxel).array().round().cast<int>() + kMargin;
  VoxelGrid walls(2 * solid.reach_ + 1);
  const Eigen::Affine3d to_grid =
      Eigen::Translation3d(solid.reach_.cast<double>()) * Eigen::Scaling(1 / kVoxel);
  SM_RETURN_IF_ERROR(walls.DrawFaces(positions, faces, to_grid, stop));
  SM_ASSIGN_OR_RETURN(const VoxelGrid shade, openings == Openings::kCapped
                                                 ? FillShade(walls, 16, stop)
                                                 : FillShade(walls, 32, stop, kAnySky));

  const Filling filling(shade);
  const std::vector<uint16_t> squares = SquaredDepths(filling);
  const std::vector<int> counts = RunningCounts(filling);
  std::vector<Cell> cells(squares.size());
  SM_RETURN_IF_ERROR(ForEachIndex(filling.voxels.size(), stop, [&](size_t v) {
    const int index = filling.IndexOf(filling.voxels[v]);
    const double depth = std::sqrt(squares[index]) - 0.5;
    const double fill =
        ShareAround(filling, counts, filling.voxels[v], static_cast<int>(2 * depth + 1.5));
    cells[index] = {static_cast<uint8_t>(std::min(4 * depth + 0.5, 255.0)),
                    static_cast<uint8_t>(255 * fill)};
  }));
  solid.volume_ = filling.voxels.size();
  solid.strides_ = filling.strides;
  solid.cells_ = std::make_shared<const std::vector<Cell>>(std::move(cells));
  return solid;
}

Solid Solid::Turned(const Eigen::Matrix3d& turn) const {
  const Eigen::Matrix3i whole = turn.array().round().cast<int>();
  Solid turned = *this;
  turned.reach_ = whole.cwiseAbs() * reach_.matrix();
  turned.strides_ = whole * strides_.matrix();
  return turned;
}

}  // namespace smoothmap
