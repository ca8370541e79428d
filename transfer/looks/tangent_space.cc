#include "transfer/looks/tangent_space.h"

#include <absl/container/flat_hash_map.h>

#include "asset/materials/shading.h"

namespace smoothmap {
namespace {

// Beside the entries of the flat view's triangles.
std::vector<Vec3> CornerNormals(const Asset& asset, const StopCheck& stop) {
  Geometry flat = asset.Flat({{kNormals}});
  CompleteNormals(flat, stop);
  std::vector<uint32_t> corners;
  ToMesh(flat, &corners);
  const Attribute& rows = flat.attributes[kNormals];
  std::vector<Vec3> normals;
  normals.reserve(corners.size());
  for (const uint32_t corner : corners)
    normals.push_back(Vec3(rows[rows.RowAt(flat.polygons, corner)].data()).stableNormalized());
  return normals;
}

Vec3 UnitAcross(const Vec3& normal, const Vec3& vector) {
  return (vector - vector.dot(normal) * normal).normalized();
}

}  // namespace

// Corners with one place, normal, UV and side share a tangent: the mean of their faces' directions
// of u, each laid across the normal and weighted by its angle there.
TangentSpace::TangentSpace(const Asset& asset, absl::FunctionRef<UvTriangle(size_t)> uvs_of,
                           const StopCheck& stop) {
  const Mesh& mesh = asset.mesh;
  const std::vector<Vec3> normals = CornerNormals(asset, stop);
  absl::flat_hash_map<std::array<double, 9>, uint32_t> first_alike;
  std::vector<uint32_t> firsts(normals.size(), 0);
  corners_.resize(normals.size(), {Eigen::Vector3f::UnitZ(), Eigen::Vector3f::Zero(), 1});
  for (size_t t = 0; t < mesh.triangle_count() && (t % 4096 != 0 || !Stopped(stop)); ++t) {
    const auto place = [&](size_t c) {
      return Vec3(&mesh.positions[3 * size_t{mesh.triangles[3 * t + c % 3]}]);
    };
    const UvTriangle uvs = uvs_of(t);
    const Eigen::Vector2d a = uvs[1] - uvs[0];
    const Eigen::Vector2d b = uvs[2] - uvs[0];
    const double area = a.x() * b.y() - a.y() * b.x();
    const Vec3 right = area * (b.y() * (place(1) - place(0)) - a.y() * (place(2) - place(0)));
    const float side = area > 0 ? -1 : 1;  // v runs down
    for (size_t c = 0; c < 3; ++c) {
      const Vec3& n = normals[3 * t + c];
      const Vec3 p = place(c);
      const std::array<double, 9> key = {p[0], p[1],      p[2],      n[0], n[1],
                                         n[2], uvs[c][0], uvs[c][1], side};
      firsts[3 * t + c] = first_alike.try_emplace(key, 3 * t + c).first->second;
      corners_[3 * t + c].normal = n.cast<float>();
      corners_[3 * t + c].side = side;
      const double cosine = UnitAcross(n, place(c + 1) - p).dot(UnitAcross(n, place(c + 2) - p));
      corners_[firsts[3 * t + c]].tangent +=
          (std::acos(std::clamp(cosine, -1.0, 1.0)) * UnitAcross(n, right)).cast<float>();
    }
  }
  for (size_t c = 0; c < corners_.size(); ++c) {
    const Vec3 sum = corners_[firsts[c]].tangent.cast<double>();
    corners_[c].tangent =
        (sum.norm() > 0 ? sum.normalized() : normals[c].unitOrthogonal()).cast<float>();
  }
}

Eigen::Matrix3d TangentSpace::At(size_t triangle, const Vec3& weights) const {
  Eigen::Matrix3d frame = Eigen::Matrix3d::Zero();
  for (size_t c = 0; c < 3; ++c) {
    frame.col(0) += weights[c] * corners_[3 * triangle + c].tangent.cast<double>();
    frame.col(2) += weights[c] * corners_[3 * triangle + c].normal.cast<double>();
  }
  frame.col(1) = corners_[3 * triangle].side * frame.col(2).cross(frame.col(0));
  return frame;
}

void TangentSpace::ImposeOn(Asset& asset, std::span<const uint32_t> triangles, Notes& notes) const {
  constexpr double kAlike = 0.99;
  std::vector<const Corner*> at_vertex(asset.mesh.vertex_count(), nullptr);
  for (const size_t t : triangles) {
    for (size_t c = 3 * t; c < 3 * t + 3; ++c) at_vertex[asset.mesh.triangles[c]] = &corners_[c];
  }
  for (const Instance& instance : asset.instances) {
    Geometry& geometry = asset.GeometryOf(instance);
    const auto own = std::span(at_vertex).subspan(instance.first_vertex, geometry.vertex_count());
    if (std::ranges::count(own, nullptr) == std::ssize(own)) continue;
    // The writers give smooth normals to the vertices that are left at zero.
    const auto [normals, lacked_normals] = geometry.attributes.try_emplace(
        kNormals, Attribute{3, std::vector<double>(3 * own.size(), 0), {}});
    const auto tangents = geometry.attributes.find(kTangents);
    const Placement placement = asset.PlacementOf(instance);
    for (size_t i = 0; i < own.size(); ++i) {
      if (own[i] == nullptr) continue;
      const Eigen::Matrix3d back = InverseOrIdentity(placement.At(i)).linear();
      if (lacked_normals) {
        Vec3::Map(normals->second[i].data()) =
            (NormalMatrix(back) * own[i]->normal.cast<double>()).normalized();
      }
      if (tangents == geometry.attributes.end() || !tangents->second.corner_rows.empty()) continue;
      auto stored = Eigen::Vector4d::Map(tangents->second[i].data());
      Eigen::Vector4d made;
      made << (back * own[i]->tangent.cast<double>()).normalized(),
          std::copysign(1.0, own[i]->side * back.determinant());
      if (made.dot(stored) > 1 + kAlike) continue;
      stored = made;
      notes.Add("some of the target's tangents are replaced by MikkTSpace's, for the normal map");
    }
  }
}

}  // namespace smoothmap
