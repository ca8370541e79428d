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

// glTF lets a skinned mesh be stored anywhere, and each have a bind pose of its own. FBX has it
// stand where its node does, and Blender takes one bind pose for all.
class Binder {
 public:
  Binder(Scene& scene, const Pose& pose)
      : scene_(scene), pose_(pose), ranks_(pose.order.size()), bound_(scene.nodes.size()) {
    for (uint32_t rank = 0; rank < ranks_.size(); ++rank) ranks_[pose.order[rank]] = rank;
  }

  // Each of `nodes` has a skin of its own.
  void Bind(std::span<const uint32_t> nodes) && {
    std::vector<Skinned> meshes;
    for (const uint32_t node : nodes) meshes.push_back(SkinnedAt(node));
    std::ranges::stable_sort(meshes, {}, &Skinned::rank);
    for (const Skinned& mesh : meshes) Place(mesh);
    for (const uint32_t n : pose_.shown) {
      const uint32_t parent = pose_.parents[n];
      if (bound_[n].has_value()) continue;
      bound_[n] =
          parent == kNone ? pose_.worlds[n] : BoundAt(parent) * scene_.nodes[n].transform.Matrix();
    }
    // A joint without weight may have any matrix, which would put its bone anywhere.
    for (const Skinned& mesh : meshes) {
      Skin& skin = scene_.skins[scene_.nodes[mesh.node].skin];
      for (size_t j = 0; j < skin.joints.size(); ++j) {
        if (!mesh.is_weighted[j])
          skin.inverse_binds[j] =
              InverseOrIdentity(BoundAt(skin.joints[j])) * pose_.worlds[mesh.node];
      }
    }
  }

 private:
  struct Skinned {
    uint32_t node;
    std::vector<bool> is_weighted;  // by joint
    uint32_t rank = kNone;          // of the highest that is
  };

  Eigen::Affine3d BoundAt(uint32_t node) const { return bound_[node].value_or(pose_.worlds[node]); }

  Skinned SkinnedAt(uint32_t node) const {
    const std::vector<uint32_t>& joints = scene_.skins[scene_.nodes[node].skin].joints;
    Skinned skinned{node, std::vector<bool>(joints.size(), false)};
    for (const Geometry& geometry : scene_.meshes[scene_.nodes[node].mesh].geometries) {
      for (const auto& [joint, weight] : geometry.skin.influences) {
        if (!(weight > 0)) continue;
        skinned.is_weighted[joint] = true;
        skinned.rank = std::min(skinned.rank, ranks_[joints[joint]]);
      }
    }
    return skinned;
  }

  void Place(const Skinned& skinned) {
    const uint32_t n = skinned.node;
    Skin& skin = scene_.skins[scene_.nodes[n].skin];
    SceneMesh& mesh = scene_.meshes[scene_.nodes[n].mesh];
    // What is weighted to the mesh's own node is written without weights, so that comes first.
    const uint32_t anchor = std::ranges::min(Iota(skin.joints.size()), {}, [&](uint32_t j) {
      const uint32_t joint = skin.joints[j];
      return std::tuple(joint != n, !bound_[joint].has_value(), !skinned.is_weighted[j],
                        ranks_[joint]);
    });
    const uint32_t joint = skin.joints[anchor];
    Eigen::Affine3d motion =
        InverseOrIdentity(pose_.worlds[n]) * BoundAt(joint) * skin.inverse_binds[anchor];
    const bool is_as_in_its_file = joint != n && !mesh.geometries[0].fbx.points.empty() &&
                                   !scene_.nodes[joint].fbx_class.empty();
    if (IsSquashed(motion) || is_as_in_its_file) motion.setIdentity();
    for (size_t j = 0; j < skin.joints.size(); ++j) {
      skin.inverse_binds[j] = skin.inverse_binds[j] * motion.inverse();
      if (skinned.is_weighted[j] && !bound_[skin.joints[j]].has_value())
        bound_[skin.joints[j]] = pose_.worlds[n] * InverseOrIdentity(skin.inverse_binds[j]);
    }
    MoveStored(motion, mesh);
  }

  Scene& scene_;
  const Pose& pose_;
  std::vector<uint32_t> ranks_;                        // each node's place in the pose's order
  std::vector<std::optional<Eigen::Affine3d>> bound_;  // each node's world in the bind pose
};

}  // namespace

void Rebase(Scene& scene, const FbxOrigin& origin, Notes& notes) {
  if (scene.root_lists.size() > 1)
    notes.Add("FBX holds only the scene that is shown; write GLB to keep the others");
  UnshareMeshes(scene);
  const std::vector<Change> changes =
      ChangeNodes(scene, Pose(scene), IntoGltfSpace(origin).inverse());
  const Pose pose(scene);
  std::vector<uint32_t> skinned;
  for (const uint32_t n : pose.shown) {
    Node& node = scene.nodes[n];
    if (node.mesh == kNone) continue;
    if (node.skin == kNone) {
      MoveStored(Eigen::Affine3d(Eigen::Scaling(changes[n].factor)), scene.meshes[node.mesh]);
      continue;
    }
    Skin skin = scene.skins[node.skin];
    for (size_t j = 0; j < skin.joints.size(); ++j)
      skin.inverse_binds[j].prescale(changes[skin.joints[j]].factor);
    node.skin = scene.skins.size();
    scene.skins.push_back(std::move(skin));
    skinned.push_back(n);
  }
  Binder(scene, pose).Bind(skinned);
}

}  // namespace smoothmap::fbx
