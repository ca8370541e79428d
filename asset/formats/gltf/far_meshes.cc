#include <algorithm>

#include "asset/formats/gltf/conform.h"

namespace smoothmap::gltf {
namespace {

// Zero unless float32 would round the mesh by more than about 10⁻⁵ of its size.
Vec3 FarCentre(const SceneMesh& mesh) {
  constexpr double kFar = 100;
  Eigen::AlignedBox3d box;
  bool is_exact = true;
  for (const Geometry& geometry : mesh.geometries) {
    for (size_t i = 0; i < geometry.vertex_count(); ++i) box.extend(geometry.Position(i));
    is_exact = is_exact && std::ranges::all_of(geometry.positions, [](double x) {
                 return std::abs(x) < 1e38 && static_cast<float>(x) == x;
               });
  }
  return !is_exact && box.center().norm() > kFar * box.diagonal().norm() ? Vec3(box.center())
                                                                         : Vec3::Zero();
}

void Shift(SceneMesh& mesh, const Vec3& centre) {
  for (Geometry& geometry : mesh.geometries) {
    for (size_t i = 0; i < geometry.positions.size(); ++i) geometry.positions[i] -= centre[i % 3];
  }
}

}  // namespace

void CentreFarMeshes(Scene& scene) {
  std::vector<size_t> users(scene.meshes.size(), 0);
  for (const Node& node : scene.nodes) {
    if (node.mesh != kNone) ++users[node.mesh];
  }
  // A joint or an animated node cannot take an offset of its own.
  std::vector<bool> is_tied(scene.nodes.size(), false);
  for (const Skin& skin : scene.skins) {
    for (const uint32_t joint : skin.joints) is_tied[joint] = true;
  }
  for (const Animation& clip : scene.animations) {
    for (const Channel& channel : clip.channels) {
      if (channel.moves_node()) is_tied[channel.node] = true;
    }
  }
  std::map<uint32_t, std::vector<uint32_t>> meshes_by_skin;
  for (size_t n = 0; n < scene.nodes.size(); ++n) {
    Node& node = scene.nodes[n];
    if (node.skin != kNone) meshes_by_skin[node.skin].push_back(node.mesh);
    if (node.mesh == kNone || node.skin != kNone || users[node.mesh] > 1 || is_tied[n] ||
        std::ranges::any_of(node.children, [&](uint32_t child) { return bool{is_tied[child]}; }))
      continue;
    const Vec3 centre = FarCentre(scene.meshes[node.mesh]);
    if (centre.isZero(0)) continue;
    Shift(scene.meshes[node.mesh], centre);
    node.transform.translation = node.transform.Matrix() * centre;
    for (const uint32_t child : node.children) scene.nodes[child].transform.translation -= centre;
  }
  for (const auto& [skin, meshes] : meshes_by_skin) {
    if (std::ranges::any_of(meshes, [&](uint32_t mesh) { return users[mesh] > 1; })) continue;
    const Vec3 centre = FarCentre(scene.meshes[meshes[0]]);
    if (centre.isZero(0)) continue;
    for (const uint32_t mesh : meshes) Shift(scene.meshes[mesh], centre);
    for (Eigen::Affine3d& inverse_bind : scene.skins[skin].inverse_binds)
      inverse_bind.translate(centre);
  }
}

}  // namespace smoothmap::gltf
