#include "transfer/rig/animations.h"

#include <algorithm>

#include "asset/scene/tidy.h"
#include "transfer/morphs/morphs.h"
#include "transfer/rig/ground.h"

namespace smoothmap {
namespace {

// What an animation does to each morph, by name.
std::map<std::string, KeyColumn> MorphColumns(const Animation& animation, const Asset& source,
                                              const std::vector<MorphName>& morphs) {
  std::map<uint32_t, const Keys*> by_node;
  for (const Channel& channel : animation.channels) {
    if (channel.path == Channel::kWeights) by_node[channel.node] = &channel.keys;
  }
  std::map<std::string, KeyColumn> columns;
  for (size_t m = 0; !by_node.empty() && m < morphs.size(); ++m) {
    for (const auto& [instance, t] : morphs[m].targets) {
      const auto keys = by_node.find(source.instances[instance].node);
      if (keys != by_node.end()) columns.try_emplace(morphs[m].name, KeyColumn{keys->second, t});
    }
  }
  return columns;
}

// Returns whether every one of the columns found its morph target.
bool AddWeightChannels(const std::map<std::string, KeyColumn>& columns, const Asset& target,
                       Animation& animation) {
  std::set<std::string> found;
  for (size_t i = 0; !columns.empty() && i < target.instances.size(); ++i) {
    if (target.instances[i].geometry != 0) continue;
    const uint32_t node = target.instances[i].node;
    const std::vector<double> weights = target.scene.WeightsOf(node);
    std::vector<KeyColumn> own;
    for (const std::string& name : target.scene.meshes[target.scene.nodes[node].mesh].morph_names) {
      const bool driven = columns.contains(name);
      own.push_back(driven ? columns.at(name) : KeyColumn{.constant = weights[own.size()]});
      if (driven) found.insert(name);
    }
    if (std::ranges::any_of(own, [](const KeyColumn& column) { return column.keys != nullptr; }))
      animation.channels.push_back({node, Channel::kWeights, JoinColumns(own), {}});
  }
  return found.size() == columns.size();
}

// `clips` so far only move nodes. Those that do nothing are left out.
std::vector<Animation> Completed(const Asset& source, std::vector<Animation> clips,
                                 const Asset& target, Notes& notes) {
  const std::vector<MorphName> morphs = ShownMorphs(source);
  std::vector<std::string> without_morphs;
  for (size_t c = 0; c < clips.size(); ++c) {
    const Animation& given = source.scene.animations[c];
    clips[c].name = given.name;
    if (given.rest.contains("extras")) clips[c].rest["extras"] = given.rest["extras"];
    if (!AddWeightChannels(MorphColumns(given, source, morphs), target, clips[c]))
      without_morphs.push_back(given.name);
  }
  if (!without_morphs.empty()) {
    notes.Add("of the animations {}, what drives morph targets that the target lacks is left out",
              Listed(without_morphs));
  }
  std::erase_if(clips, [](const Animation& clip) { return clip.channels.empty(); });
  return clips;
}

// As in survey coordinates, where no node above the hips holds the offset.
void NoteCoarseKeys(const Channel& channel, const Asset& target, Notes& notes) {
  constexpr double kFar = 1e4;  // times the target's size, where a float's step is a thousandth
  if (channel.path != Channel::kTranslation) return;
  const std::vector<float>& values = channel.keys.values;
  const double reach =
      Eigen::VectorXf::Map(values.data(), std::ssize(values)).lpNorm<Eigen::Infinity>();
  if (reach < kFar) return;
  const auto places = Eigen::Matrix3Xd::Map(target.mesh.positions.data(), 3,
                                            static_cast<Eigen::Index>(target.mesh.vertex_count()));
  if (reach > kFar * (places.rowwise().maxCoeff() - places.rowwise().minCoeff()).norm())
    notes.Add(
        "the target is so far from the origin that its clips will move it in jerks; move it "
        "nearer");
}

}  // namespace

Status CarryAnimations(const Asset& source, const std::optional<CarriedRig>& rig, Asset& target,
                       const StopCheck& stop, Notes& notes) {
  std::optional<Grounding> grounding =
      rig.has_value() ? Grounding::Of(rig->fit, source,
                                      {target.mesh.positions, target.mesh.triangles, rig->weights})
                      : std::nullopt;
  std::vector<Animation> carried;
  std::vector<std::string> without_nodes;
  for (const Animation& given : source.scene.animations) {
    Animation& animation = carried.emplace_back();
    bool whole = true;
    for (Channel channel : given.channels) {
      if (channel.path == Channel::kWeights) continue;
      const uint32_t copy =
          rig.has_value() && channel.moves_node() ? rig->nodes[channel.node] : kNone;
      whole = whole && copy != kNone;
      if (copy == kNone) continue;
      rig->fit.Retarget(channel);
      NoteCoarseKeys(channel, target, notes);
      animation.channels.push_back(std::move(channel));
    }
    if (grounding.has_value()) SM_RETURN_IF_ERROR(grounding->Apply(given, animation, stop));
    for (size_t c = 0; rig.has_value() && c < animation.channels.size(); ++c)
      animation.channels[c].node = rig->nodes[animation.channels[c].node];
    if (!whole) without_nodes.push_back(given.name);
  }
  if (!without_nodes.empty()) {
    notes.Add(
        "of the animations {}, what {} is left out", Listed(without_nodes),
        rig.has_value() ? "drives other things than the skeleton" : "needs the source's skin");
  }
  carried = Completed(source, std::move(carried), target, notes);
  if (carried.empty()) return OkStatus();
  const std::vector<std::string> old =
      RemoveChannels(target.scene, [](const Channel& /*channel*/) { return true; });
  if (!old.empty()) notes.Add("the target's animations are replaced: {}", Listed(old));
  target.scene.animations = std::move(carried);
  return OkStatus();
}

void AddClips(const Asset& source, std::vector<Animation> clips, Asset& target, Notes& notes) {
  clips = Completed(source, std::move(clips), target, notes);
  std::set<std::string> names;
  for (const Animation& clip : clips) names.insert(clip.name);
  std::vector<std::string> replaced;
  for (Animation& own : target.scene.animations) {
    if (names.contains(own.name)) {
      replaced.push_back(own.name);
    } else {
      clips.push_back(std::move(own));
    }
  }
  if (!replaced.empty()) notes.Add("the target's animations are replaced: {}", Listed(replaced));
  target.scene.animations = std::move(clips);
}

}  // namespace smoothmap
