#include "asset/formats/fbx/conventions.h"
#include "asset/formats/fbx/write/writing.h"
#include "asset/scene/reshape.h"
#include "asset/scene/tidy.h"

namespace smoothmap::fbx {
namespace {

// What comes before a node's transform: a factor on lengths, and for a root a turn and a shift too.
struct Change {
  double factor = 1;
  Eigen::Quaterniond turn = Eigen::Quaterniond::Identity();
  Vec3 shift = Vec3::Zero();
  double sign = 1;  // -1 mirrors it through its own origin
};

// None unless it is a similarity.
std::optional<Change> ChangeBy(const Eigen::Affine3d& matrix) {
  const double factor = std::cbrt(matrix.linear().determinant());
  const Eigen::Matrix3d turn = matrix.linear() / factor;
  if (!turn.isUnitary(1e-6)) return std::nullopt;
  return Change{std::abs(std::abs(factor) - 1) < 1e-9 ? 1 : std::abs(factor),
                Eigen::Quaterniond(turn).normalized(), matrix.translation(),
                std::copysign(1.0, factor)};
}

void Apply(const Change& change, Transform& transform) {
  transform.translation =
      change.shift + change.sign * change.factor * (change.turn * transform.translation);
  transform.rotation = change.turn * transform.rotation.normalized();
  transform.scale *= change.sign;
}

void Apply(const Change& change, Channel& channel) {
  std::vector<float>& values = channel.keys.values;
  for (size_t i = 0; i < values.size(); i += channel.keys.width()) {
    if (channel.path == Channel::kRotation) {
      Eigen::Map<Eigen::Quaternionf> turn(&values[i]);
      turn = change.turn.cast<float>() * Eigen::Quaternionf(turn);
      continue;
    }
    auto value = Eigen::Vector3f::Map(&values[i]);
    Vec3 changed = change.sign * value.cast<double>();
    if (channel.path == Channel::kTranslation)
      changed = change.factor * (change.turn * changed) +
                (channel.keys.IsSlope(i / 3) ? 0 : 1) * change.shift;
    value = changed.cast<float>();
  }
}

// The roots that the reader made, in this scene or in one that lent it a skeleton.
std::vector<bool> IdleRoots(const Scene& scene, const Eigen::Affine3d& into_file) {
  std::vector<bool> idle(scene.nodes.size(), false);
  for (const uint32_t root : scene.root_lists[scene.shown_list].roots) {
    const Node& node = scene.nodes[root];
    idle[root] = node.name == kRootName && node.mesh == kNone &&
                 ChangeBy(into_file * node.transform.Matrix()).has_value();
  }
  for (const Skin& skin : scene.skins) {
    for (const uint32_t joint : skin.joints) idle[joint] = false;
  }
  for (const Animation& clip : scene.animations) {
    for (const Channel& channel : clip.channels) {
      if (channel.moves_node()) idle[channel.node] = false;
    }
  }
  return idle;
}

// Returns each node's change. Its new world is into_file × the old × 1 / factor.
std::vector<Change> ChangeNodes(Scene& scene, const Pose& pose, const Eigen::Affine3d& into_file) {
  const std::vector<bool> idle = IdleRoots(scene, into_file);
  std::vector<Change> changes(scene.nodes.size());
  std::vector<uint32_t> roots;
  for (const uint32_t n : pose.shown) {
    const uint32_t parent = pose.parents[n];
    if (idle[n]) continue;
    if (parent == kNone || idle[parent]) {
      changes[n] = ChangeBy(parent == kNone ? into_file : into_file * pose.worlds[parent])
                       .value_or(Change());
      roots.push_back(n);
    } else {
      changes[n].factor = changes[parent].factor;
    }
    Transform& transform = scene.nodes[n].transform;
    if (transform.linear.has_value()) transform = Transform::NearestTo(transform.Matrix());
    Apply(changes[n], transform);
  }
  for (size_t n = 0; n < idle.size(); ++n) {
    if (idle[n]) scene.nodes[n].children.clear();
  }
  scene.root_lists[scene.shown_list].roots = std::move(roots);
  for (Animation& clip : scene.animations) {
    for (Channel& channel : clip.channels) {
      if (channel.moves_node()) Apply(changes[channel.node], channel);
    }
  }
  return changes;
}

void MoveStored(const Eigen::Affine3d& motion, SceneMesh& mesh) {
  if (motion.matrix().isIdentity(1e-9)) return;
  Scene nowhere;
  nowhere.AddNode({}, kNone);
  const Pose pose(nowhere);
  for (Geometry& geometry : mesh.geometries) {
    const Placement as_stored(nowhere, pose, 0, geometry.skin);
    Reshape(geometry, as_stored, as_stored, [&](size_t /*vertex*/) {
      return VertexMove{motion, motion.linear()};
    });
    std::vector<double>& points = geometry.fbx.points;
    for (size_t i = 0; i < points.size(); i += 3) Vec3::Map(&points[i]) = motion * Vec3(&points[i]);
  }
}

// The highest joint that has weight.
size_t FirstJoint(const Skin& skin, const SceneMesh& mesh, std::span<const uint32_t> ranks) {
  size_t first = kNone;
  for (const Geometry& geometry : mesh.geometries) {
    for (const auto& [joint, weight] : geometry.skin.influences) {
      if (weight > 0 && (first == kNone || ranks[skin.joints[joint]] < ranks[skin.joints[first]]))
        first = joint;
    }
  }
  return first == kNone ? 0 : first;
}

}  // namespace

void Rebase(Scene& scene, const FbxOrigin& origin, Notes& notes) {
  if (scene.root_lists.size() > 1)
    notes.Add("FBX holds only the scene that is shown; write GLB to keep the others");
  UnshareMeshes(scene);
  const std::vector<Change> changes =
      ChangeNodes(scene, Pose(scene), IntoGltfSpace(origin).inverse());
  const Pose pose(scene);
  std::vector<uint32_t> ranks(pose.order.size());
  for (uint32_t rank = 0; rank < ranks.size(); ++rank) ranks[pose.order[rank]] = rank;
  for (const uint32_t n : pose.shown) {
    Node& node = scene.nodes[n];
    if (node.mesh == kNone) continue;
    SceneMesh& mesh = scene.meshes[node.mesh];
    Eigen::Affine3d motion(Eigen::Scaling(changes[n].factor));
    if (node.skin != kNone) {
      // glTF lets a skinned mesh be stored anywhere. FBX has it stand where its node does.
      Skin skin = scene.skins[node.skin];
      for (size_t j = 0; j < skin.joints.size(); ++j)
        skin.inverse_binds[j].prescale(changes[skin.joints[j]].factor);
      // What is weighted to the mesh's own node is written without weights.
      const size_t own = std::ranges::find(skin.joints, n) - skin.joints.begin();
      const size_t first = own < skin.joints.size() ? own : FirstJoint(skin, mesh, ranks);
      motion = InverseOrIdentity(pose.worlds[n]) * pose.worlds[skin.joints[first]] *
               skin.inverse_binds[first];
      // Its own file had it so already, perhaps in a pose.
      if (IsSquashed(motion) || (first != own && !mesh.geometries[0].fbx.points.empty() &&
                                 !scene.nodes[skin.joints[first]].fbx_class.empty()))
        motion.setIdentity();
      for (Eigen::Affine3d& inverse_bind : skin.inverse_binds)
        inverse_bind = inverse_bind * motion.inverse();
      node.skin = scene.skins.size();
      scene.skins.push_back(std::move(skin));
    }
    MoveStored(motion, mesh);
  }
}

}  // namespace smoothmap::fbx
