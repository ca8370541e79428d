#include "core/numeric/dense/geometry.h"

#include <algorithm>

namespace smoothmap {

Eigen::Matrix3d ShortestTurn(const Vec3& from, const Vec3& to) {
  const double lengths = from.norm() * to.norm();
  Eigen::Quaterniond halfway;
  halfway.w() = lengths + from.dot(to);
  halfway.vec() = from.cross(to);
  if (!(halfway.w() > 1e-9 * lengths)) return Eigen::Matrix3d::Identity();
  return halfway.normalized().toRotationMatrix();
}

Eigen::Affine3d InverseOrIdentity(const Eigen::Affine3d& motion) {
  const Eigen::Affine3d inverse = motion.inverse();
  return inverse.matrix().allFinite() ? inverse : Eigen::Affine3d::Identity();
}

bool IsSquashed(const Eigen::Affine3d& motion) {
  constexpr double kNothing = 1e-10;
  const double size = motion.linear().norm();
  return size < kNothing || std::abs((motion.linear() / size).determinant()) < kNothing;
}

std::vector<Vec3> VertexNormals(std::span<const Vec3> positions, std::span<const Face> faces) {
  std::vector<Vec3> normals(positions.size(), Vec3::Zero());
  for (const Face& face : faces) {
    const Vec3 normal = AreaNormal(positions, face);
    for (const uint32_t vertex : face) normals[vertex] += normal;
  }
  for (Vec3& normal : normals) {
    if (const double length = normal.norm(); length > 0) normal *= 1 / length;
  }
  return normals;
}

std::array<Vec3, 3> HatGradients(std::span<const Vec3> positions, const Face& face) {
  const Vec3 normal = AreaNormal(positions, face);
  const Vec3 scaled = normal / normal.squaredNorm();
  return {scaled.cross(positions[face[2]] - positions[face[1]]),
          scaled.cross(positions[face[0]] - positions[face[2]]),
          scaled.cross(positions[face[1]] - positions[face[0]])};
}

TriangleProjection ProjectOntoTriangle(const TriangleQuery& query) {
  const auto& [uu, uv, vv, ur, vr, rr] = query;
  const auto at = [&query](double s, double t) {
    const double squared = query.rr + s * (s * query.uu + 2 * t * query.uv - 2 * query.ur) +
                           t * (t * query.vv - 2 * query.vr);
    return TriangleProjection{{std::max(0.0, 1 - s - t), s, t}, squared};
  };
  if (const double determinant = uu * vv - uv * uv; determinant > 1e-12 * uu * vv) {
    const double s = (ur * vv - vr * uv) / determinant;
    const double t = (vr * uu - ur * uv) / determinant;
    if (s >= 0 && t >= 0 && s + t <= 1) return at(s, t);
  }
  const auto along = [](double dot, double squared_length) {
    return squared_length > 0 ? std::clamp(dot / squared_length, 0.0, 1.0) : 0.0;
  };
  const double far_edge = along(vr - ur + uu - uv, uu - 2 * uv + vv);
  return std::min(
      {at(along(ur, uu), 0), at(0, along(vr, vv)), at(1 - far_edge, far_edge)},
      [](const auto& a, const auto& b) { return a.squared_distance < b.squared_distance; });
}

TriangleProjection ProjectOntoTriangle(const Vec3& query, std::span<const Vec3> positions,
                                       const Face& face) {
  const Vec3 u = positions[face[1]] - positions[face[0]];
  const Vec3 v = positions[face[2]] - positions[face[0]];
  const Vec3 r = query - positions[face[0]];
  return ProjectOntoTriangle({u.dot(u), u.dot(v), v.dot(v), u.dot(r), v.dot(r), r.dot(r)});
}

}  // namespace smoothmap
