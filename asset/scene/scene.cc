#include "asset/scene/scene.h"

#include "core/numeric/dense/small_dense.h"

namespace smoothmap {

Eigen::Affine3d Transform::Matrix() const {
  const Eigen::Matrix3d turned = rotation.normalized().toRotationMatrix() * scale.asDiagonal();
  return Eigen::Translation3d(translation) * Eigen::Affine3d(linear.value_or(turned));
}

Transform Transform::NearestTo(const Eigen::Affine3d& matrix) {
  Eigen::Matrix3d unmirrored = matrix.linear();
  if (unmirrored.determinant() < 0) unmirrored.col(0) *= -1;
  const Eigen::Matrix3d rotation = NearestRotation(unmirrored);
  Transform transform{matrix.translation(), Eigen::Quaterniond(rotation).normalized(),
                      (rotation.transpose() * matrix.linear()).diagonal(), std::nullopt};
  if (transform.scale.isOnes(1e-6)) transform.scale.setOnes();
  return transform;
}

uint32_t Scene::AddNode(Node node, uint32_t parent) {
  (parent == kNone ? root_lists[shown_list].roots : nodes[parent].children).push_back(nodes.size());
  nodes.push_back(std::move(node));
  return nodes.size() - 1;
}

std::vector<double> Scene::WeightsOf(uint32_t node) const {
  const SceneMesh& mesh = meshes[nodes[node].mesh];
  std::vector<double> weights = nodes[node].weights.empty() ? mesh.weights : nodes[node].weights;
  weights.resize(mesh.morph_names.size(), 0);
  return weights;
}

SceneMesh MeshOf(Geometry geometry) {
  SceneMesh mesh;
  mesh.primitives.emplace_back().end_polygon = geometry.polygons.size();
  if (geometry.polygons.size() == 0)
    mesh.primitives[0].strokes = {0, Iota(geometry.vertex_count()), kNone};
  mesh.geometries.push_back(std::move(geometry));
  return mesh;
}

Scene SceneOf(Geometry geometry, Appearance appearance) {
  Scene scene;
  scene.appearance = std::move(appearance);
  scene.meshes.push_back(MeshOf(std::move(geometry)));
  Node node;
  node.name = "mesh";
  node.mesh = 0;
  scene.AddNode(std::move(node), kNone);
  return scene;
}

}  // namespace smoothmap
