#include "client/gltf/glb_builder.h"
#include "core/linalg/small_dense.h"

namespace smoothmap::gltf {
namespace {

template <typename Vector>
std::vector<double> Listed(const Vector& vector) {
  if (!vector.allFinite()) throw std::range_error("a joint's matrix cannot be inverted");
  return {vector.begin(), vector.end()};
}

// Writes the translation, rotation and scale nearest to `local`, and returns what they make.
Eigen::Affine3d SetTransform(Json& node, const Eigen::Affine3d& local) {
  const Eigen::Matrix3d rotation = NearestRotation(local.linear());
  const Eigen::Quaterniond quaternion = Eigen::Quaterniond(rotation).normalized();
  Vec3 scale = (rotation.transpose() * local.linear()).diagonal();
  if (scale.isOnes(1e-5)) scale.setOnes();
  node["translation"] = Listed(Vec3(local.translation()));
  node["rotation"] = Listed(quaternion.coeffs());
  if (scale != Vec3::Ones()) node["scale"] = Listed(scale);
  return Eigen::Translation3d(local.translation()) * quaternion * Eigen::Scaling(scale);
}

// The nodes stand in the bind pose, so the mesh is shown as it is stored.
void AddSkeleton(GlbBuilder& glb, const Rig& rig, size_t mesh_node, size_t first_node) {
  for (const std::string& name : rig.joint_names) glb.Add("nodes", {{"name", name}});
  Json& nodes = glb.json()["nodes"];
  std::vector<Joint> written = rig.joints;
  for (const uint32_t j : ParentsFirst(written)) {
    const uint32_t parent = written[j].parent;
    written[j].bind = SetTransform(nodes[first_node + j], LocalFrame(written, j));
    if (parent != kNone) written[j].bind = written[parent].bind * written[j].bind;
    (parent == kNone ? glb.json()["scenes"][0]["nodes"] : nodes[first_node + parent]["children"])
        .push_back(first_node + j);
  }
  std::vector<float> inverses(16 * rig.skin_joint_count);
  Json joints;
  for (size_t j = 0; j < rig.skin_joint_count; ++j) {
    Eigen::Matrix4f::Map(&inverses[16 * j]) = written[j].bind.inverse().matrix().cast<float>();
    joints.push_back(first_node + j);
  }
  const size_t skin = glb.Add(
      "skins",
      {{"joints", joints}, {"inverseBindMatrices", glb.AddFloats(inverses, 16, kNoTarget)}});
  glb.json()["nodes"][mesh_node]["skin"] = skin;
}

}  // namespace

void AddRig(GlbBuilder& glb, const Rig& rig, size_t mesh_node) {
  const size_t first_node = glb.json()["nodes"].size();
  if (!rig.skin.empty()) AddSkeleton(glb, rig, mesh_node, first_node);
  for (const Animation& animation : rig.animations) {
    Json json = {{"name", animation.name}};
    for (const auto& [joint, path, interpolation, times, values] : animation.channels) {
      const size_t width = joint == kNone ? 1 : path == "rotation" ? 4 : 3;
      json["channels"].push_back(
          {{"sampler", json["samplers"].size()},
           {"target",
            {{"node", joint == kNone ? mesh_node : first_node + joint}, {"path", path}}}});
      json["samplers"].push_back({{"input", glb.AddFloats(times, 1, kNoTarget)},
                                  {"output", glb.AddFloats(values, width, kNoTarget)},
                                  {"interpolation", interpolation}});
    }
    glb.Add("animations", std::move(json));
  }
}

}  // namespace smoothmap::gltf
