#include "asset/tables/snapping.h"

#include <algorithm>

#include "core/base/index_lists.h"
#include "core/surface/mesh/point_map.h"

namespace smoothmap {
namespace {

std::vector<uint32_t> VerticesInFaces(const Mesh& mesh) {
  std::vector<bool> used(mesh.vertex_count(), mesh.triangles.empty());  // or all of a cloud
  for (const uint32_t vertex : mesh.triangles) used[vertex] = true;
  std::vector<uint32_t> vertices = Iota(used.size());
  std::erase_if(vertices, [&](uint32_t vertex) { return !used[vertex]; });
  return vertices;
}

std::vector<Vec3> PositionsAt(const Mesh& mesh, const std::vector<uint32_t>& vertices) {
  std::vector<Vec3> points;
  points.reserve(vertices.size());
  for (const size_t vertex : vertices) points.emplace_back(&mesh.positions[3 * vertex]);
  return points;
}

}  // namespace

VertexSnapper::VertexSnapper(const Mesh& mesh, size_t side)
    : side_(side),
      vertices_(VerticesInFaces(mesh)),
      points_(PositionsAt(mesh, vertices_)),
      index_(points_) {
  constexpr double kFarthest = 0.1;  // of the bounding box's diagonal
  Eigen::AlignedBox3d box;
  for (const Vec3& point : points_) box.extend(point);
  reach_ = kFarthest * box.diagonal().norm();
  for (size_t first = 0; first < mesh.triangles.size(); first += 3) {
    std::array<Vec3, 3> face;
    for (size_t c = 0; c < 3; ++c)
      face[c] = Vec3(&mesh.positions[3 * size_t{mesh.triangles[first + c]}]);
    if (std::max((face[1] - face[0]).norm(), (face[2] - face[0]).norm()) > reach_ / 2)
      large_faces_.push_back(face);
  }
}

bool VertexSnapper::IsOnALargeFace(const Vec3& position) const {
  return std::ranges::any_of(large_faces_, [&](const std::array<Vec3, 3>& face) {
    return ProjectOntoTriangle(position, face, {0, 1, 2}).squared_distance <= reach_ * reach_;
  });
}

double VertexSnapper::Distance(const Vec3& position) const {
  const std::vector<uint32_t> nearest = index_.Nearest(position, 1);
  return nearest.empty() ? INFINITY : (points_[nearest[0]] - position).norm();
}

StatusOr<uint32_t> VertexSnapper::Nearest(const Vec3& position) const {
  const std::vector<uint32_t> nearest = index_.Nearest(position, 1);
  if (!nearest.empty() &&
      ((points_[nearest[0]] - position).norm() <= reach_ || IsOnALargeFace(position)))
    return vertices_[nearest[0]];
  return InvalidArgument(
      "({}, {}, {}) is {:.4g} from the {}, must be within {:.4g}; check units and axes",
      position[0], position[1], position[2], Distance(position), kSideNames[side_], reach_);
}

StatusOr<uint32_t> VertexSnapper::NearestFree(const Vec3& position) {
  constexpr size_t kCandidates = 32;
  SM_ASSIGN_OR_RETURN(const uint32_t nearest, Nearest(position));
  std::vector<uint32_t> candidates = {nearest};
  for (const uint32_t place : index_.Nearest(position, kCandidates))
    candidates.push_back(vertices_[place]);
  for (const uint32_t vertex : candidates) {
    if (taken_.try_emplace(vertex, position).first->second == position) return vertex;
  }
  return nearest;
}

}  // namespace smoothmap
