#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace smoothmap {

// A triangle mesh as its owner has it: any units, any place, any dirt. With no triangles, it is
// a point cloud.
struct Mesh {
  std::vector<double> positions;    // x, y, z of each vertex
  std::vector<uint32_t> triangles;  // three vertex numbers a triangle, counted from 0

  size_t vertex_count() const { return positions.size() / 3; }
  size_t triangle_count() const { return triangles.size() / 3; }
};

}  // namespace smoothmap
