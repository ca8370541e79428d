#include "core/surface/hull/settle.h"

#include <algorithm>

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

// Each vertex's neighbours along the quads' edges, once for each quad.
IndexLists NeighboursOf(std::span<const uint32_t> corners, size_t vertex_count) {
  return IndexLists::Collect(vertex_count, [&](const auto& add) {
    for (size_t corner = 0; corner < corners.size(); ++corner) {
      const uint32_t next = corners[corner / 4 * 4 + (corner + 1) % 4];
      add(corners[corner], next);
      add(next, corners[corner]);
    }
  });
}

// Moves each vertex by `share` of the way to the mean of its neighbours.
void Relax(const IndexLists& neighbours, double share, std::vector<Vec3>& positions) {
  const std::vector<Vec3> before = positions;
  ForEachIndex(before.size(), [&](size_t i) {
    Vec3 sum = Vec3::Zero();
    for (const uint32_t j : neighbours[i]) sum += before[j];
    positions[i] += share * (sum / static_cast<double>(neighbours[i].size()) - before[i]);
  });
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
  std::vector<Face> steps;
  IndexLists neighbours;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t task) {
    if (task == 0) steps = SplitQuads(corners, positions);
    if (task == 1) neighbours = NeighboursOf(corners, positions.size());
    return OkStatus();
  }));
  for (int round = 0; round < kRounds; ++round) {
    Relax(neighbours, 0.9, positions);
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
  Relax(neighbours, 0.5, positions);
  std::vector<Face> faces = SplitQuads(corners, positions);
  std::erase_if(faces, [&](const Face& face) {
    return FaceArea(positions, face) < 1e-9 * blocks.voxel * blocks.voxel;
  });
  return MakeSurface(positions, faces);
}

}  // namespace smoothmap
