#include "transfer/morphs/normals.h"

#include <algorithm>
#include <map>

namespace smoothmap {
namespace {

std::vector<Vec3> SceneNormals(const Asset& asset) {
  std::vector<Vec3> normals(asset.mesh.vertex_count(), Vec3::Zero());
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    const Attribute* const stored = geometry.Find(kNormals);
    if (stored == nullptr) continue;
    const std::span own =
        std::span(normals).subspan(instance.first_vertex, geometry.vertex_count());
    for (size_t corner = 0; corner < geometry.polygons.items.size(); ++corner) {
      if (const uint32_t row = stored->RowAt(geometry.polygons, corner); row != kNone)
        own[geometry.polygons.items[corner]] += Vec3((*stored)[row].data());
    }
    const Placement placement = asset.PlacementOf(instance);
    for (size_t i = 0; i < own.size(); ++i)
      own[i] = (NormalMatrix(placement.At(i).linear()) * own[i]).normalized();
  }
  return normals;
}

}  // namespace

MorphNormals::MorphNormals(Asset& asset)
    : asset_(asset), normals_(SceneNormals(asset)), offsets_(normals_.size(), Vec3::Zero()) {
  const Mesh& mesh = asset.mesh;
  std::map<std::array<double, 6>, uint32_t> firsts;
  for (uint32_t i = 0; i < normals_.size(); ++i) {
    const Vec3 place(&mesh.positions[3 * size_t{i}]);
    const Vec3 facing = (16 * normals_[i]).array().round();
    const std::array key = {place.x(), place.y(), place.z(), facing.x(), facing.y(), facing.z()};
    groups_.push_back(firsts.try_emplace(key, i).first->second);
  }
  faces_ = IndexLists::Collect(groups_.size(), [&](const auto& add) {
    for (size_t corner = 0; corner < mesh.triangles.size(); ++corner)
      add(groups_[mesh.triangles[corner]], corner / 3);
  });
}

Eigen::Matrix3d MorphNormals::TurnOf(uint32_t group, double weight) const {
  const auto normal_at = [&](double share) {
    Vec3 sum = Vec3::Zero();
    for (const uint32_t face : faces_[group]) {
      std::array<Vec3, 3> corners;
      std::ranges::transform(CornersOf(asset_.mesh.triangles, face), corners.begin(),
                             [&](size_t i) -> Vec3 {
                               return Vec3(&asset_.mesh.positions[3 * i]) + share * offsets_[i];
                             });
      sum += AreaNormal(corners, {0, 1, 2});
    }
    return sum;
  };
  return ShortestTurn(normal_at(-weight), normal_at(1 - weight));
}

void MorphNormals::Add(const std::string& name, double weight, const SparseRows& offsets) {
  constexpr double kLeastChange = 2e-3;
  std::vector<bool> is_near(groups_.size(), false);
  for (size_t row = 0; row < offsets.size(); ++row) {
    offsets_[offsets.vertices[row]] = offsets.Offset(row);
    for (const uint32_t face : faces_[groups_[offsets.vertices[row]]]) {
      for (const uint32_t i : CornersOf(asset_.mesh.triangles, face)) is_near[groups_[i]] = true;
    }
  }
  for (const Instance& instance : asset_.instances) {
    Geometry& geometry = asset_.GeometryOf(instance);
    const std::vector<std::string>& names =
        asset_.scene.meshes[asset_.scene.nodes[instance.node].mesh].morph_names;
    if (names.empty() || names.back() != name || geometry.Find(kNormals) == nullptr) continue;
    Attribute& stored = geometry.attributes[kNormals];
    const Placement placement = asset_.PlacementOf(instance);
    for (uint32_t own = 0; own < geometry.vertex_count(); ++own) {
      const uint32_t i = instance.first_vertex + own;
      if (!is_near[groups_[i]]) continue;
      const Eigen::Matrix3d back = NormalMatrix(InverseOrIdentity(placement.At(own)).linear());
      const Vec3 change = (back * TurnOf(groups_[i], weight) * normals_[i]).normalized() -
                          (back * normals_[i]).normalized();
      if (change.norm() < kLeastChange) continue;
      geometry.targets.back()[kNormals].AddOffset(own, change);
      if (weight != 0 && stored.corner_rows.empty())
        Vec3::Map(stored[own].data()) -= weight * change;
    }
  }
  for (const uint32_t i : offsets.vertices) offsets_[i].setZero();
}

}  // namespace smoothmap
