#include "transfer/rig/skin.h"

#include <algorithm>

#include "asset/scene/reshape.h"
#include "asset/scene/tidy.h"
#include "core/numeric/search/point_index.h"
#include "transfer/rig/weights.h"

namespace smoothmap {
namespace {

// The joints of the source's skins in their order, and then the nodes that carry rigid parts.
std::vector<uint32_t> ListJoints(const RigFit& fit, const Asset& source,
                                 std::vector<uint32_t>& places) {
  std::vector<uint32_t> joints;
  places.assign(source.scene.nodes.size(), kNone);
  const auto add = [&](uint32_t node) {
    if (places[node] != kNone) return;
    places[node] = joints.size();
    joints.push_back(node);
  };
  for (const uint32_t skin : fit.shown_skins())
    std::ranges::for_each(source.scene.skins[skin].joints, add);
  for (const Instance& instance : source.instances) {
    if (source.GeometryOf(instance).vertex_count() > 0)
      add(fit.weights()[instance.first_vertex][0].joint);
  }
  return joints;
}

// Returns the number of each node's copy.
std::vector<uint32_t> CopySkeleton(const RigFit& fit, const Asset& source,
                                   std::span<const uint32_t> joints, Scene& scene, Notes& notes) {
  const Pose& pose = source.pose;
  std::vector<bool> wanted(pose.order.size(), false);
  for (const uint32_t joint : joints) wanted[joint] = true;
  for (const uint32_t node : pose.shown) {
    const uint32_t parent = pose.parents[node];
    if (parent != kNone && fit.Moves(parent) && source.scene.nodes[node].mesh == kNone)
      wanted[node] = true;
  }
  pose.MarkAncestors(wanted);
  const size_t roots = std::ranges::count_if(
      pose.order, [&](uint32_t node) { return wanted[node] && pose.parents[node] == kNone; });
  // The joints of a skin must have a common root.
  const uint32_t root = roots > 1 ? scene.AddNode({.name = "skeleton"}, kNone) : kNone;
  std::vector<uint32_t> copies(wanted.size(), kNone);
  std::vector<std::string> stripped;
  for (const uint32_t node : pose.order) {
    if (!wanted[node]) continue;
    const Node& given = source.scene.nodes[node];
    Node copy{.name = given.name, .transform = fit.transforms()[node]};
    if (given.rest.contains("extras")) copy.rest["extras"] = given.rest["extras"];
    if (copy.rest != given.rest) stripped.push_back(given.name);
    copies[node] = scene.AddNode(std::move(copy),
                                 pose.parents[node] == kNone ? root : copies[pose.parents[node]]);
  }
  if (!stripped.empty())
    notes.Add("the source's nodes {} come without their cameras, lights and extensions",
              Listed(stripped));
  return copies;
}

// The joints of the skins that only shown meshes have. A joint that holds a mesh stays for that.
std::vector<bool> OldJoints(const Asset& target) {
  const Scene& scene = target.scene;
  std::vector<bool> shown(scene.nodes.size(), false);
  for (const uint32_t node : target.pose.shown) shown[node] = true;
  std::vector<bool> old(scene.nodes.size(), false);
  for (const bool of_shown : {true, false}) {
    std::set<uint32_t> skins;
    for (size_t node = 0; node < scene.nodes.size(); ++node) {
      if (shown[node] == of_shown && scene.nodes[node].skin != kNone)
        skins.insert(scene.nodes[node].skin);
    }
    for (const uint32_t skin : skins) {
      for (const uint32_t joint : scene.skins[skin].joints)
        old[joint] = of_shown && scene.nodes[joint].mesh == kNone;
    }
  }
  return old;
}

std::set<std::string> NamesFrom(const Scene& scene, size_t first) {
  std::set<std::string> names;
  for (size_t node = first; node < scene.nodes.size(); ++node) names.insert(scene.nodes[node].name);
  names.erase("");
  return names;
}

// What stood above the old joints, such as an "Armature", goes with them if nothing else hangs from
// it, or if the new skeleton has a node of its name.
void RetireOldRoots(const Asset& target, size_t first_new, std::vector<bool>& replaced) {
  const Scene& scene = target.scene;
  const std::set<std::string> names = NamesFrom(scene, first_new);
  std::vector<bool> above = replaced;
  target.pose.MarkAncestors(above);
  for (size_t k = target.pose.order.size(); k-- > 0;) {
    const uint32_t number = target.pose.order[k];
    const Node& node = scene.nodes[number];
    if (!above[number] || node.mesh != kNone || node.is_hidden || node.rest.contains("camera") ||
        node.rest.contains("extensions"))
      continue;
    const auto is_gone = [&](uint32_t child) -> bool { return replaced[child]; };
    if (names.contains(node.name) || std::ranges::all_of(node.children, is_gone))
      replaced[number] = true;
  }
  for (const Node& node : scene.nodes) {
    if (node.skin == kNone) continue;
    for (const uint32_t joint : scene.skins[node.skin].joints) replaced[joint] = false;
  }
}

// What hung from the old joints, such as a socket, goes to the nearest new one, unless the new
// skeleton has a node of its name. Meshes keep their place in the order, which numbers the
// vertices.
void RehangSockets(Asset& target, const Skin& skin, size_t first_new, std::vector<bool>& replaced) {
  Scene& scene = target.scene;
  const Pose& pose = target.pose;
  const std::set<std::string> names = NamesFrom(scene, first_new);
  std::vector<bool> holds_mesh(scene.nodes.size(), false);
  for (const uint32_t node : pose.order) holds_mesh[node] = scene.nodes[node].mesh != kNone;
  pose.MarkAncestors(holds_mesh);
  std::vector<Vec3> places;
  for (const uint32_t joint : skin.joints) places.emplace_back(pose.worlds[joint].translation());
  const PointIndex index(places);
  for (const uint32_t node : pose.order) {
    if (!replaced[node]) continue;
    std::erase_if(scene.nodes[node].children, [&](uint32_t child) {
      if (names.contains(scene.nodes[child].name) && !holds_mesh[child]) replaced[child] = true;
      const std::vector<uint32_t> near = index.Nearest(pose.worlds[child].translation(), 1);
      if (replaced[child] || holds_mesh[child] || near.empty()) return false;
      const uint32_t joint = skin.joints[near[0]];
      scene.nodes[joint].children.push_back(child);
      scene.nodes[child].transform =
          Transform::NearestTo(InverseOrIdentity(pose.worlds[joint]) * pose.worlds[child]);
      return true;
    });
  }
}

// Whatever moved the target's meshes moves them no longer.
void RetireOldRig(Asset& target, const std::vector<bool>& replaced, Notes& notes) {
  std::vector<std::string> names;
  std::vector<bool> idle = replaced;
  for (size_t node = 0; node < replaced.size(); ++node) {
    if (replaced[node]) names.push_back(target.scene.nodes[node].name);
  }
  if (!names.empty()) notes.Add("the target's skin is replaced, with its joints {}", Listed(names));
  for (const Instance& instance : target.instances) idle[instance.node] = true;
  target.pose.MarkAncestors(idle);
  const std::vector<std::string> changed = RemoveChannels(
      target.scene,
      [&](const Channel& channel) { return channel.moves_node() && idle[channel.node]; });
  if (!changed.empty())
    notes.Add("the target's animations {} lose what moved its old joints and meshes",
              Listed(changed));
}

// A node that mirrors its mesh turns the polygons over. Viewers disagree on whether it still does
// once it has a skin, so the polygons take that on, and a new child mirrors what hangs below.
void RemoveMirrors(Asset& target) {
  Scene& scene = target.scene;
  for (const Instance& instance : target.instances) {
    const uint32_t node = instance.node;
    if (scene.nodes[node].skin != kNone || target.pose.worlds[node].linear().determinant() >= 0)
      continue;
    TurnOver(target.GeometryOf(instance));
    if (instance.geometry != 0) continue;
    Transform& transform = scene.nodes[node].transform;
    transform.scale.x() *= -1;
    if (transform.linear.has_value()) transform.linear->col(0) *= -1;
    if (scene.nodes[node].children.empty()) continue;
    Node mirror{.children = std::exchange(scene.nodes[node].children, {})};
    mirror.transform.scale.x() = -1;
    scene.AddNode(std::move(mirror), node);
  }
}

}  // namespace

StatusOr<CarriedRig> FitRig(const Correspondence& link, const Asset& source, const RigGuide& guide,
                            const Details& details) {
  SM_ASSIGN_OR_RETURN(RigFit fit, link.is_in_place()
                                      ? RigFit::InPlace(source)
                                      : RigFit::Of(link, source, guide, details.Eyeballs()));
  SM_ASSIGN_OR_RETURN(std::vector<SkinWeights> weights, TransferSkin(link, details, fit));
  return CarriedRig{std::move(fit), std::move(weights)};
}

Status BindToRig(const Asset& source, CarriedRig& rig, Asset& target, const StopCheck& stop,
                 Notes& notes) {
  Scene& scene = target.scene;
  rig.replaced = OldJoints(target);
  RetireOldRig(target, rig.replaced, notes);
  std::vector<uint32_t> places;
  const std::vector<uint32_t> joints = ListJoints(rig.fit, source, places);
  RemoveMirrors(target);
  const size_t first_new = scene.nodes.size();
  rig.nodes = CopySkeleton(rig.fit, source, joints, scene, notes);
  rig.replaced.resize(scene.nodes.size(), false);

  std::vector<SkinTable> old_tables(target.instances.size());
  std::vector<Placement> before;
  std::vector<const SkinTable*> tables;
  for (size_t i = 0; i < old_tables.size(); ++i) {
    const Instance& instance = target.instances[i];
    Geometry& geometry = target.GeometryOf(instance);
    old_tables[i] = std::exchange(geometry.skin, {rig.wide.empty() ? 4 : rig.wide.width, {}});
    before.emplace_back(scene, target.pose, instance.node, old_tables[i]);
    for (size_t j = instance.first_vertex; j < instance.first_vertex + geometry.vertex_count();
         ++j) {
      for (const auto& [node, weight] :
           rig.wide.empty() ? std::span<const Influence>(rig.weights[j]) : rig.wide[j])
        geometry.skin.influences.push_back({weight > 0 ? places[node] : 0, weight});
    }
    tables.push_back(&geometry.skin);
  }
  Skin skin{.inverse_binds = rig.fit.InverseBinds(joints, rig.fit.shown_skins(), tables)};
  for (const uint32_t joint : joints) skin.joints.push_back(rig.nodes[joint]);
  for (const Instance& instance : target.instances)
    scene.nodes[instance.node].skin = scene.skins.size();
  scene.skins.push_back(std::move(skin));

  const Pose old_pose = std::exchange(target.pose, Pose(scene));  // `before` looks into it
  for (size_t i = 0; i < before.size(); ++i) {
    const Instance& instance = target.instances[i];
    SM_RETURN_IF_ERROR(CheckStop(stop));
    Reshape(target.GeometryOf(instance), before[i], target.PlacementOf(instance));
  }
  RehangSockets(target, scene.skins.back(), first_new, rig.replaced);
  RetireOldRoots(target, first_new, rig.replaced);
  return OkStatus();
}

}  // namespace smoothmap
