#pragma once

#include "transfer/looks/painted_triangles.h"

namespace smoothmap {

// Triangles of a bake's target that get one set of textures.
struct Chart {
  uint32_t material;  // which they have had, or kNone
  std::string name;
  std::vector<uint32_t> triangles = {};
  std::vector<UvTriangle> uvs = {};
};

// One for each material, or for each of its UDIM tiles, without the parts that `spared` names.
std::vector<Chart> ChartsOf(const Asset& target, std::span<const std::string> spared);

}  // namespace smoothmap
