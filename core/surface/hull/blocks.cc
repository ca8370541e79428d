#include "core/surface/hull/blocks.h"

#include <cmath>

#include "core/numeric/dense/small_dense.h"
#include "core/surface/hull/bounds.h"
#include "core/surface/hull/daylight.h"
#include "core/surface/hull/plugs.h"

namespace smoothmap {
namespace {

constexpr int kMargin = 4;

// The parts' box along their principal axes, the longest first.
struct TurnedBox {
  Eigen::Matrix3d axes;  // as rows
  Eigen::AlignedBox3d box;

  static TurnedBox Of(const Parts& parts) {
    const std::vector<Parts::Sample> samples = parts.Samples();
    Eigen::Matrix3Xd points(3, samples.size());
    for (size_t i = 0; i < samples.size(); ++i) points.col(i) = samples[i].position;
    points.colwise() -= Vec3(points.rowwise().mean());
    TurnedBox turned;
    turned.axes = SymmetricEigenpairs(points.lazyProduct(points.transpose()))
                      .vectors.transpose()
                      .colwise()
                      .reverse();
    // Signs by the skew, so that the grid turns with the mesh.
    for (const int axis : {0, 1}) {
      if (turned.axes.row(axis).lazyProduct(points).array().cube().sum() < 0)
        turned.axes.row(axis) *= -1;
    }
    turned.axes.row(2) = turned.axes.row(0).cross(turned.axes.row(1));
    for (const Face& face : parts.faces) {
      for (const uint32_t vertex : face) turned.box.extend(turned.axes * parts.positions[vertex]);
    }
    return turned;
  }

  Eigen::Array3d GridSize(double voxel) const {
    return (box.sizes() / voxel).array().ceil() + 2 * kMargin + 1;
  }
  double VoxelCount(double voxel) const {
    const Eigen::Array3d size = GridSize(voxel);
    return 64 * std::ceil(size.x() / 64) * size.y() * size.z();
  }
  Eigen::Affine3d ToGrid(double voxel) const {
    return Eigen::Translation3d(Vec3::Constant(kMargin) - box.min() / voxel) *
           Eigen::Affine3d(axes / voxel);
  }
};

StatusOr<VoxelGrid> DrawWalls(const Parts& parts, const TurnedBox& turned, double voxel,
                              const StopCheck& stop) {
  VoxelGrid walls(turned.GridSize(voxel).cast<int>());
  SM_RETURN_IF_ERROR(walls.DrawFaces(parts.positions, parts.faces, turned.ToGrid(voxel), stop));
  return walls;
}

// By a rough pass, since hidden layers must not swell it.
StatusOr<double> OuterArea(const Parts& parts, const TurnedBox& turned, const StopCheck& stop) {
  constexpr double kStaircase = 1.5;  // by which voxel faces overstate an area, on average
  const double voxel = turned.box.diagonal().norm() / 120;
  SM_ASSIGN_OR_RETURN(const VoxelGrid walls, DrawWalls(parts, turned, voxel, stop));
  SM_ASSIGN_OR_RETURN(const VoxelGrid solid, FillShade(walls, 10, stop));
  const double area =
      static_cast<double>(VoxelSurface::CountQuads(solid)) * voxel * voxel / kStaircase;
  // A sheet has two sides; and what is thinner than the voxels is measured badly.
  return area > 0 ? std::min(area, 2 * parts.Area()) : parts.Area();
}

}  // namespace

StatusOr<Blocks> BuildBlocks(const Parts& parts, Doubts& doubts, const StopCheck& stop) {
  constexpr double kFineness = 200;  // voxels to √area
  constexpr size_t kLines = 32;
  constexpr double kMostDrawnVoxels = 2e8;
  const TurnedBox turned = TurnedBox::Of(parts);
  SM_ASSIGN_OR_RETURN(const double area, OuterArea(parts, turned, stop));
  const double unit = std::sqrt(area);
  for (double voxel = std::max(unit / kFineness, std::sqrt(parts.Area() / kMostDrawnVoxels));;
       voxel *= 1.2) {
    if (turned.VoxelCount(voxel) > kMostVoxels) continue;
    SM_ASSIGN_OR_RETURN(VoxelGrid walls, DrawWalls(parts, turned, voxel, stop));
    SM_ASSIGN_OR_RETURN(VoxelGrid solid, FillShade(walls, kLines, stop));
    if (VoxelSurface::CountQuads(solid) > kMostQuads) continue;
    VoxelSurface surface = VoxelSurface::Of(solid);
    SM_ASSIGN_OR_RETURN(const Plugs plugs, DrawPlugs(surface, unit / voxel, walls, stop));
    if (plugs.count > 0) {
      SM_ASSIGN_OR_RETURN(solid, FillShade(walls, kLines, stop));
      if (VoxelSurface::CountQuads(solid) > kMostQuads) continue;
      surface = VoxelSurface::Of(solid);
    }
    const std::vector<std::vector<uint32_t>> pieces = surface.Pieces();
    if (pieces.empty() || pieces[0].size() < 100)
      return InvalidArgument("it is too thin for its length to have a hull");
    doubts.two_bodies = plugs.joins_two_bodies;
    doubts.coarse = voxel > 2.5 * unit / kFineness;
    return Blocks{surface.Only(pieces[0]), turned.ToGrid(voxel).inverse(), voxel, unit};
  }
}

}  // namespace smoothmap
