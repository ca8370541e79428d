// Correspondences. Whether their numbers are the caller's or a Surface's is said where they are
// used.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// Pairs of things are indexed by side, and pairs of maps by the side that they start from.
inline constexpr size_t kSource = 0;
inline constexpr size_t kTarget = 1;
template <typename T>
using Both = std::array<T, 2>;
inline constexpr Both<std::string_view> kSideNames = {"source", "target"};
inline constexpr Both<std::string_view> kDirectionNames = {"forward", "reverse"};

// A source vertex and its target vertex: a landmark or a true match.
using VertexPair = Both<uint32_t>;

// For each vertex of one mesh, a vertex of the other.
using VertexMap = std::vector<uint32_t>;

// For each vertex of one mesh, a vertex of the other, a point on its faces (a precise map), or
// both.
struct PointMap {
  VertexMap vertices;
  std::vector<FacePoint> points;

  size_t size() const { return std::max(vertices.size(), points.size()); }
  bool empty() const { return size() == 0; }
};

}  // namespace smoothmap
