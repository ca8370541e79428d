#include "core/surface/hull/settle.h"

#include <algorithm>

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

// Moves each vertex by `share` of the way to the mean of its neighbours along the quads' edges.
void Relax(std::span<const uint32_t> corners, double share, std::vector<Vec3>& positions) {
  std::vector<Eigen::Vector4d> sums(positions.size(), Eigen::Vector4d::Zero());
  for (size_t corner = 0; corner < corners.size(); ++corner) {
    const uint32_t a = corners[corner];
    const uint32_t b = corners[corner / 4 * 4 + (corner + 1) % 4];
    sums[a] += positions[b].homogeneous();
    sums[b] += positions[a].homogeneous();
  }
  for (size_t i = 0; i < sums.size(); ++i)
    positions[i] += share * (sums[i].hnormalized() - positions[i]);
}

// Each along its shorter diagonal.
std::vector<Face> SplitQuads(std::span<const uint32_t> corners, std::span<const Vec3> positions) {
  std::vector<Face> faces;
  faces.reserve(corners.size() / 2);
  for (size_t first = 0; first < corners.size(); first += 4) {
    const auto diagonal = [&](size_t c) {
      return (positions[corners[first + c]] - positions[corners[first + c + 2]]).squaredNorm();
    };
    const size_t turn = diagonal(1) < diagonal(0) ? 1 : 0;
    const auto at = [&](size_t c) { return corners[first + (c + turn) % 4]; };
    faces.insert(faces.end(), {{at(0), at(1), at(2)}, {at(0), at(2), at(3)}});
  }
  return faces;
}

}  // namespace

StatusOr<Surface> Settle(const Blocks& blocks, SkinFinder skin, const StopCheck& stop) {
  constexpr int kRounds = 2;
  constexpr double kPull = 0.9;   // short of the skin, so that no face loses its area
  constexpr double kReach = 1.5;  // in voxels
  const std::vector<uint32_t> corners = blocks.surface.CornerVertices();
  std::vector<Vec3> positions;
  for (size_t corner = 0; corner < corners.size(); ++corner) {
    if (corners[corner] == positions.size())
      positions.push_back(blocks.to_parts * blocks.surface.quads[corner / 4].Corner(corner % 4));
  }
  const std::vector<Face> steps = SplitQuads(corners, positions);
  for (int round = 0; round < kRounds; ++round) {
    Relax(corners, 0.9, positions);
    const std::vector<Vec3> normals = VertexNormals(positions, steps);
    ForEachBlock(positions.size(), 1024, [&](size_t begin, size_t end) {
      if (Stopped(stop)) return;
      for (size_t i = begin; i < end; ++i) {
        const Vec3 step = skin(positions[i], normals[i]) - positions[i];
        if (step.norm() < kReach * blocks.voxel) positions[i] += kPull * step;
      }
    });
    SM_RETURN_IF_ERROR(CheckStop(stop));
  }
  Relax(corners, 0.5, positions);
  std::vector<Face> faces = SplitQuads(corners, positions);
  std::erase_if(faces, [&](const Face& face) {
    return FaceArea(positions, face) < 1e-9 * blocks.voxel * blocks.voxel;
  });
  return MakeSurface(positions, faces);
}

}  // namespace smoothmap
