#pragma once

#include <span>

#include "asset/scene/skin_weights.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// A view of a mesh at rest, with weights that name the source's nodes.
struct RiggedMesh {
  std::span<const double> positions;
  std::span<const uint32_t> triangles;
  std::span<const SkinWeights> weights;

  Vec3 Position(size_t vertex) const { return Vec3(&positions[3 * vertex]); }
};

}  // namespace smoothmap
