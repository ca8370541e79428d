#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// `width` numbers for some vertices, and zeros for the others: what a morph target does.
struct SparseRows {
  size_t width = 3;
  std::vector<uint32_t> vertices;  // ascending
  std::vector<float> values;

  size_t size() const { return vertices.size(); }
  std::span<const float> operator[](size_t row) const { return {&values[width * row], width}; }

  // For a width of 3.
  Vec3 Offset(size_t row) const { return Eigen::Vector3f::Map(&values[3 * row]).cast<double>(); }
  Vec3 OffsetOf(uint32_t vertex) const {
    const auto found = std::ranges::lower_bound(vertices, vertex);
    return found != vertices.end() && *found == vertex ? Offset(found - vertices.begin())
                                                       : Vec3::Zero();
  }
  void SetOffset(size_t row, const Vec3& offset) {
    Eigen::Vector3f::Map(&values[3 * row]) = offset.cast<float>();
  }
  void AddOffset(uint32_t vertex, const Vec3& offset) {
    if (offset.isZero(0)) return;
    vertices.push_back(vertex);
    for (const double value : offset) values.push_back(static_cast<float>(value));
  }
};

}  // namespace smoothmap
