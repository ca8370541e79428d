#pragma once

#include "asset/scene/asset.h"
#include "transfer/looks/texel_map.h"

namespace smoothmap {

// The triangles of a flat view, with their materials, UVs and colours.
class PaintedTriangles {
 public:
  explicit PaintedTriangles(const Asset& asset);

  size_t size() const { return materials_.size(); }
  uint32_t MaterialOf(size_t triangle) const { return materials_[triangle]; }
  const std::vector<uint32_t>& materials() const { return materials_; }
  Face Corners(size_t triangle) const { return CornersOf(mesh_.triangles, triangle); }
  // All zero where there are none.
  UvTriangle Uvs(size_t triangle, size_t set) const;
  // White where there is none.
  Eigen::Array4d ColourAt(const FacePoint& point) const;

 private:
  const Mesh& mesh_;
  Geometry flat_;
  std::vector<uint32_t> corners_;
  std::vector<uint32_t> materials_;
  std::vector<const Attribute*> uv_sets_;
  const Attribute* colours_;
};

}  // namespace smoothmap
