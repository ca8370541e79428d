#include "transfer/link/overlay.h"

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"

namespace smoothmap {
namespace {

std::vector<Vec3> GivenPositions(const Surface& surface) {
  std::vector<Vec3> positions;
  positions.reserve(surface.size());
  for (const Vec3& position : surface.positions) positions.push_back(surface.ToGiven(position));
  return positions;
}

}  // namespace

Overlay::Overlay(const Surface& surface)
    : index_(GivenPositions(surface), surface.faces),
      normals_(VertexNormals(surface.positions, surface.faces)),
      reversed_(surface.size(), false) {
  Eigen::AlignedBox3d box;
  for (const Vec3& position : index_.positions()) box.extend(position);
  size_ = box.sizes().maxCoeff();
}

Vec3 Overlay::NormalAt(const FacePoint& point) const {
  return Blend<Vec3>(normals_, index_.faces()[point.face], point.weights).normalized();
}

Vec3 Overlay::FaceNormal(uint32_t face) const {
  const Face& corners = index_.faces()[face];
  return (reversed_[corners[0]] ? -1 : 1) * AreaNormal(index_.positions(), corners).normalized();
}

FacePoint Overlay::OnFace(uint32_t face, const Vec3& place) const {
  FacePoint point{face};
  Eigen::Vector3f::Map(point.weights.data()) =
      ProjectOntoTriangle(place, index_.positions(), index_.faces()[face]).weights.cast<float>();
  return point;
}

FacePoint Overlay::Under(const Vec3& place, const Vec3& normal) const {
  constexpr double kOpposed = -0.2;
  constexpr double kLeeway = 0.002;
  const FacePoint nearest = Nearest(place);
  if (NormalAt(nearest).dot(normal) > kOpposed) return nearest;
  const double reach = 2 * (PositionOf(nearest) - place).norm() + kLeeway * size_;
  const auto faces_alike = [&](uint32_t face) { return FaceNormal(face).dot(normal) > -kOpposed; };
  return index_.Closest(place, reach, faces_alike).value_or(nearest);
}

FacePoint Overlay::Along(const Vec3& place, const Vec3& normal) const {
  constexpr double kLongestDetour = 3;
  FacePoint point = Under(place, normal);
  double length = kLongestDetour * (PositionOf(point) - place).norm();
  for (const Vec3& way : {normal, Vec3(-normal)}) {
    const auto hit =
        index_.Cast(place, way, [&](uint32_t face) { return FaceNormal(face).dot(normal) > 0; });
    if (!hit.has_value() || !(hit->length < length)) continue;
    length = hit->length;
    point = OnFace(hit->face, place + length * way);
  }
  return point;
}

void Overlay::FaceLike(const Overlay& other) {
  constexpr double kClearly = 0.3;  // the two sides of thick cloth cancel
  const std::vector<Vec3>& positions = index_.positions();
  std::vector<double> cosines(positions.size());
  ForEachIndex(cosines.size(), [&](size_t i) {
    cosines[i] = other.NormalAt(other.Nearest(positions[i])).dot(normals_[i]);
  });
  DisjointSets pieces(positions.size());
  for (const auto& [a, b, c] : index_.faces()) {
    pieces.Join(a, b);
    pieces.Join(a, c);
  }
  std::vector<double> votes(positions.size(), 0);
  for (const Face& face : index_.faces()) {
    for (const uint32_t i : face)
      votes[pieces.Find(i)] += FaceArea(positions, face) * (cosines[i] + kClearly);
  }
  for (uint32_t i = 0; i < positions.size(); ++i) {
    if (votes[pieces.Find(i)] >= 0) continue;
    normals_[i] *= -1;
    reversed_[i] = !reversed_[i];
  }
}

}  // namespace smoothmap
