#include "client/viewer/symmetry.h"

#include "transfer/body/outline.h"

namespace smoothmap::cli {

std::optional<Symmetry> Symmetry::Of(const Mesh& mesh) {
  constexpr double kLeastShare = 0.85;
  constexpr double kUsualLead = 0.05;  // of x, since a slim body is nearly as even front to back
  const std::optional<Outline> outline = Outline::Of(mesh, {}).value_or(std::nullopt);
  if (!outline.has_value()) return std::nullopt;
  Eigen::Index axis = 0;
  (outline->symmetry + kUsualLead * Vec3::UnitX()).maxCoeff(&axis);
  if (outline->symmetry[axis] < kLeastShare) return std::nullopt;
  const Eigen::Affine3d to_given = outline->from_given.inverse();
  std::vector<Vec3> positions(mesh.vertex_count());
  std::ranges::copy(mesh.positions, Flat(positions).begin());
  std::vector<Face> faces;
  faces.reserve(outline->given_face.size());
  for (const uint32_t face : outline->given_face) faces.push_back(CornersOf(mesh.triangles, face));
  return Symmetry(
      to_given * Vec3(Vec3::Ones() - 2 * Vec3::Unit(axis)).asDiagonal() * outline->from_given,
      to_given.linear().col(0).norm(), {std::move(positions), std::move(faces)});
}

std::optional<Symmetry::Twin> Symmetry::TwinOf(const Vec3& place) const {
  constexpr double kNear = 0.015;  // of its size
  const Vec3 image = mirror_ * place;
  if (!((image - place).norm() > kNear * size_)) return std::nullopt;
  const FacePoint point = index_.Closest(image);
  const Vec3 landed = index_.PositionOf(point);
  if (!((landed - image).norm() < 2 * kNear * size_)) return std::nullopt;
  return Twin{landed, index_.faces()[point.face][point.HeaviestCorner()]};
}

}  // namespace smoothmap::cli
