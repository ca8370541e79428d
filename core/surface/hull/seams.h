#pragma once

#include "core/surface/hull/voxel_surface.h"
#include "core/surface/mesh/point_map.h"

namespace smoothmap {

// The nearest skin to a quad.
struct SkinPoint {
  Vec3 position;
  Vec3 normal;
  Face face;
  uint32_t vertex;
  uint32_t part;
};

// The pairs of vertices at which one part carries on another's surface, as a sleeve does an arm's.
// `skins` are by quad.
std::vector<VertexPair> FindSeams(const VoxelSurface& surface, std::span<const SkinPoint> skins,
                                  size_t vertex_count);

}  // namespace smoothmap
