#include "core/surface/hull/hollow.h"

#include <bit>
#include "core/surface/hull/daylight.h"
#include "core/surface/hull/voxel_surface.h"

namespace smoothmap {

StatusOr<bool> IsHollow(std::span<const Vec3> positions, std::span<const Face> faces,
                        const StopCheck& stop) {
  constexpr double kVoxelsAcross = 128;
  constexpr int kClearance = 4;
  constexpr size_t kLines = 16;
  constexpr double kThroughALeak = 0.06;  // of the sky
  constexpr double kMostShown = 0.75;     // a double shell shows about half
  Eigen::AlignedBox3d box;
  double stepped_area = 0;  // as voxel faces would measure it
  for (const Face& face : faces) {
    for (const uint32_t vertex : face) box.extend(positions[vertex]);
    stepped_area += AreaNormal(positions, face).lpNorm<1>() / 2;
  }
  constexpr double kMostDrawn = 2e7;  // voxels, for a tangle of very large faces
  const double voxel =
      std::max(box.diagonal().norm() / kVoxelsAcross, std::sqrt(stepped_area / kMostDrawn));
  VoxelGrid walls(((box.sizes() / voxel).array().ceil() + 2 * kClearance + 1).cast<int>());
  const Eigen::Affine3d to_grid =
      Eigen::Translation3d(Vec3::Constant(kClearance) - box.min() / voxel) *
      Eigen::Scaling(1 / voxel);
  SM_RETURN_IF_ERROR(walls.DrawFaces(positions, faces, to_grid, stop));
  SM_ASSIGN_OR_RETURN(const VoxelGrid solid, FillShade(walls, kLines, stop, kThroughALeak));
  const double shown = static_cast<double>(VoxelSurface::CountQuads(solid)) * voxel * voxel;
  // What is thinner than the voxels hardly shows either, but it encloses nothing.
  size_t enclosed = 0;
  for (size_t w = 0; w < solid.words().size(); ++w)
    enclosed += std::popcount(solid.words()[w] & ~walls.words()[w]);
  return shown < kMostShown * stepped_area && enclosed > 0;
}

}  // namespace smoothmap
