#include "client/gltf/rig_reader.h"

#include <algorithm>
#include <set>

namespace smoothmap::gltf {
namespace {

constexpr size_t kMostJoints = 65'535;  // JOINTS_0 holds 16 bits

std::vector<float> AsFloats(const AccessorValues& accessor) {
  return {accessor.values.begin(), accessor.values.end()};
}

void CheckCount(const AccessorValues& accessor, size_t count, std::string_view name) {
  if (accessor.count() != count)
    Refuse("{} has {} elements, must have {}", name, accessor.count(), count);
}

}  // namespace

RigReader::RigReader(Document& document, const Scene& scene, Rig& rig)
    : document_(document), scene_(scene), rig_(rig), joint_of_node_(scene.parents.size(), kNone) {
  for (const uint32_t node : scene.shown) {
    const Json& json = document.json()["nodes"][node];
    if (json.contains("mesh") && json.contains("skin"))
      AddSkinJoints(document.Item("skins", json["skin"]));
  }
  rig.skin_joint_count = rig.joints.size();
  if (rig.skin_joint_count > kMostJoints)
    Refuse("it has {} joints, the limit is {}", rig.skin_joint_count, kMostJoints);
  AddAncestors();
}

uint32_t RigReader::AddJoint(uint32_t node, const Eigen::Affine3d& bind) {
  if (node != kNone) joint_of_node_[node] = rig_.joints.size();
  node_of_joint_.push_back(node);
  rig_.joints.push_back({kNone, bind});
  rig_.joint_names.push_back(node == kNone ? "skeleton"
                                           : document_.json()["nodes"][node].value("name", ""));
  return rig_.joints.size() - 1;
}

void RigReader::AddSkinJoints(const Json& skin) {
  const Json& joints = ListIn(skin, "joints");
  AccessorValues inverses{16, {}};
  if (skin.contains("inverseBindMatrices")) {
    inverses = document_.Accessor(skin["inverseBindMatrices"], 16, 16);
    if (inverses.count() < joints.size())
      CheckCount(inverses, joints.size(), "inverseBindMatrices");
  }
  for (size_t j = 0; j < joints.size(); ++j) {
    const uint32_t node = document_.IndexIn("nodes", joints[j]);
    if (joint_of_node_[node] != kNone) continue;
    Eigen::Affine3d inverse = Eigen::Affine3d::Identity();
    if (inverses.count() > 0) inverse.affine() = Eigen::Matrix4d(inverses[j]).topRows<3>();
    AddJoint(node, inverse.inverse());
  }
}

// A node that only holds joints has no bind matrix, and takes the one that its child implies.
void RigReader::AddAncestors() {
  uint32_t root = kNone;
  for (size_t joint = 0; joint < rig_.joints.size(); ++joint) {
    const uint32_t node = node_of_joint_[joint];
    if (node == kNone) continue;
    const uint32_t above = scene_.parents[node];
    uint32_t parent = above == kNone ? root : joint_of_node_[above];
    if (parent == kNone)
      parent = AddJoint(above, rig_.joints[joint].bind * scene_.locals[node].inverse());
    if (above == kNone) root = parent;
    rig_.joints[joint].parent = parent;
  }
}

void RigReader::AddWeights(uint32_t node, const Json& attributes, size_t count) {
  const Json& json = document_.json()["nodes"][node];
  document_.Spend(8 * count);
  if (!json.contains("skin") || !attributes.contains("JOINTS_0")) {
    // A rigid part follows the joint that it hangs from.
    while (node != kNone && joint_of_node_[node] >= rig_.skin_joint_count)
      node = scene_.parents[node];
    rig_.skin.insert(rig_.skin.end(), count, {{{node == kNone ? 0 : joint_of_node_[node], 1}}});
    return;
  }
  const Json& joints = ListIn(document_.Item("skins", json["skin"]), "joints");
  std::vector<std::pair<AccessorValues, AccessorValues>> sets;
  while (attributes.contains(fmt::format("JOINTS_{}", sets.size()))) {
    const size_t set = sets.size();
    sets.emplace_back(document_.Accessor(attributes[fmt::format("JOINTS_{}", set)], 4, 4),
                      document_.Accessor(attributes.at(fmt::format("WEIGHTS_{}", set)), 4, 4));
    CheckCount(sets.back().first, count, "JOINTS");
    CheckCount(sets.back().second, count, "WEIGHTS");
  }
  for (size_t vertex = 0; vertex < count; ++vertex) {
    std::vector<Influence> influences;
    for (const auto& [places, weights] : sets) {
      for (size_t c = 0; c < 4; ++c) {
        const double place = places[vertex][c];
        if (weights[vertex][c] <= 0) continue;
        if (place < 0 || place >= static_cast<double>(joints.size())) {
          Refuse("vertex {} names joint {}, but its skin has {}", vertex, place, joints.size());
        }
        influences.push_back({joint_of_node_[joints[static_cast<size_t>(place)].get<size_t>()],
                              static_cast<float>(std::min(weights[vertex][c], 1e6))});
      }
    }
    rig_.skin.push_back(StrongestFour(std::move(influences)));
  }
}

void RigReader::AddMorphs(const Json& mesh, const Json& primitive, size_t first, size_t count,
                          const Eigen::Matrix3d& linear) {
  const Json& targets = ListIn(primitive, "targets");
  const Json& weights = ListIn(mesh, "weights");
  const Json names = mesh.contains("extras") && mesh["extras"].is_object()
                         ? mesh["extras"].value("targetNames", Json())
                         : Json();
  std::set<std::string> used;
  for (size_t t = 0; t < targets.size(); ++t) {
    std::string name = names.is_array() && t < names.size() && names[t].is_string()
                           ? names[t].get<std::string>()
                           : fmt::format("morph_{}", t);
    while (!used.insert(name).second) name += fmt::format("_{}", t);
    const auto [entry, is_new] = morph_named_.emplace(name, rig_.morphs.size());
    if (is_new)
      rig_.morphs.push_back({name, t < weights.size() ? weights[t].get<double>() : 0, {}});
    if (!targets[t].contains("POSITION")) continue;
    const AccessorValues offsets = document_.Accessor(targets[t]["POSITION"], 3, 3);
    CheckCount(offsets, count, "a morph target");
    std::vector<float>& out = rig_.morphs[entry->second].offsets;
    document_.Spend(3 * first - out.size());
    out.resize(3 * first, 0);
    for (size_t vertex = 0; vertex < count; ++vertex) {
      for (const double value : Vec3(linear * Vec3(offsets[vertex])))
        out.push_back(static_cast<float>(value));
    }
  }
}

void RigReader::AddVertices(uint32_t node, const Json& mesh, const Json& primitive, size_t first,
                            size_t count, const Eigen::Matrix3d& linear) {
  if (rig_.skin_joint_count > 0) AddWeights(node, primitive["attributes"], count);
  AddMorphs(mesh, primitive, first, count, linear);
  if (morphs_of_that_node_ == 0)
    std::tie(morphed_node_, morphs_of_that_node_) = std::pair(node, rig_.morphs.size());
}

void RigReader::AddAnimation(const Json& animation) {
  Animation result{animation.value("name", ""), {}};
  for (const Json& channel : ListIn(animation, "channels")) {
    const Json& target = ObjectIn(channel, "target");
    if (!target.contains("node")) continue;
    const size_t node = document_.IndexIn("nodes", target["node"]);
    const std::string path = target.at("path");
    const bool moves_joint = joint_of_node_[node] != kNone &&
                             (path == "translation" || path == "rotation" || path == "scale");
    const bool morphs = path == "weights" && node == morphed_node_ && !rig_.morphs.empty() &&
                        morphs_of_that_node_ == rig_.morphs.size();
    if (!moves_joint && !morphs) continue;
    const Json& sampler =
        ListIn(animation, "samplers").at(AsCount(channel.at("sampler"), "sampler"));
    const size_t width = morphs ? 1 : path == "rotation" ? 4 : 3;
    result.channels.push_back({morphs ? kNone : joint_of_node_[node], path,
                               sampler.value("interpolation", "LINEAR"),
                               AsFloats(document_.Accessor(sampler.at("input"), 1, 1)),
                               AsFloats(document_.Accessor(sampler.at("output"), width, width))});
    if (result.channels.back().times.empty() || result.channels.back().values.empty())
      result.channels.pop_back();
  }
  if (!result.channels.empty()) rig_.animations.push_back(std::move(result));
}

void RigReader::Finish(size_t vertex_count) {
  for (Morph& morph : rig_.morphs) {
    document_.Spend(3 * vertex_count - morph.offsets.size());
    morph.offsets.resize(3 * vertex_count, 0);
  }
  for (const Json& animation : ListIn(document_.json(), "animations")) AddAnimation(animation);
}

}  // namespace smoothmap::gltf
