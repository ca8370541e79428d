#include "transfer/looks/painted_triangles.h"

namespace smoothmap {

PaintedTriangles::PaintedTriangles(const Asset& asset) : mesh_(asset.mesh) {
  std::vector<std::string> names;
  for (size_t set = 0; set < asset.UvSetCount(); ++set) names.push_back(UvSetName(set));
  names.emplace_back(kVertexColours);
  flat_ = asset.Flat(names);
  ToMesh(flat_, &corners_);
  materials_ = TriangleMaterials(flat_);
  if (mesh_.triangles.empty()) materials_.assign(mesh_.vertex_count(), kNone);
  for (size_t set = 0; set + 1 < names.size() && !corners_.empty(); ++set)
    uv_sets_.push_back(flat_.Find(names[set]));
  colours_ = flat_.Find(kVertexColours);
}

UvTriangle PaintedTriangles::Uvs(size_t triangle, size_t set) const {
  const Attribute* const given = set < uv_sets_.size() ? uv_sets_[set] : nullptr;
  UvTriangle uvs;
  for (size_t c = 0; c < 3; ++c) {
    const uint32_t row = given == nullptr ? kNone : given->corner_rows[corners_[3 * triangle + c]];
    uvs[c] = row == kNone ? Eigen::Vector2d::Zero() : Eigen::Vector2d((*given)[row].data());
  }
  return uvs;
}

Eigen::Array4d PaintedTriangles::ColourAt(const FacePoint& point) const {
  if (colours_ == nullptr) return Eigen::Array4d::Ones();
  Eigen::Array4d colour = Eigen::Array4d::Zero();
  for (size_t c = 0; c < 3; ++c)
    colour += point.weights[c] * Eigen::Array4d((*colours_)[Corners(point.face)[c]].data());
  return colour;
}

}  // namespace smoothmap
