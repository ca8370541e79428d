#include "transfer/morphs/morphs.h"

#include <algorithm>

#include "asset/scene/check.h"
#include "asset/scene/limits.h"
#include "asset/scene/tidy.h"

namespace smoothmap {

std::vector<MorphName> ShownMorphs(const Asset& asset) {
  std::vector<MorphName> morphs;
  std::map<std::string, uint32_t> named;
  std::map<uint32_t, std::vector<uint32_t>> of_targets;  // by node
  for (uint32_t i = 0; i < asset.instances.size(); ++i) {
    const uint32_t node = asset.instances[i].node;
    const std::vector<std::string>& names =
        asset.scene.meshes[asset.scene.nodes[node].mesh].morph_names;
    std::vector<uint32_t>& of_target = of_targets[node];
    if (of_target.size() < names.size()) {
      const std::vector<double> weights = asset.scene.WeightsOf(node);
      std::set<std::string> own;

      for (size_t t = 0; t < names.size(); ++t) {
        std::string name = names[t].empty() ? fmt::format("morph_{}", morphs.size()) : names[t];
        while ((names[t].empty() && named.contains(name)) || !own.insert(name).second)
          name += fmt::format("_{}", t);
        const auto [entry, is_new] = named.try_emplace(name, morphs.size());
        if (is_new) morphs.push_back({name, weights[t], {}});
        of_target.push_back(entry->second);
      }
    }
    for (uint32_t t = 0; t < names.size(); ++t) morphs[of_target[t]].targets.emplace_back(i, t);
  }
  return morphs;
}

SparseRows OffsetsOf(const MorphName& morph, const Asset& asset) {
  SparseRows offsets;
  for (const auto& [place, t] : morph.targets) {
    const Instance& instance = asset.instances[place];
    const MorphTarget& target = asset.GeometryOf(instance).targets[t];
    if (!target.contains(kPositions)) continue;
    const SparseRows& rows = target.at(kPositions);
    const Placement placement = asset.PlacementOf(instance);
    for (size_t row = 0; row < rows.size(); ++row) {
      const uint32_t vertex = rows.vertices[row];
      offsets.AddOffset(instance.first_vertex + vertex,
                        placement.At(vertex).linear() * rows.Offset(row));
    }
  }
  return offsets;
}

std::vector<SparseRows> ShapesOf(const Asset& asset) {
  std::vector<SparseRows> shapes;
  for (const MorphName& morph : ShownMorphs(asset)) shapes.push_back(OffsetsOf(morph, asset));
  return shapes;
}

Status CheckMorphCount(const Asset& asset, size_t further) {
  return At("source",
            CheckAtMost(ShownMorphs(asset).size() + further, kMaxMorphTargets, "morph targets"));
}

void MorphAdder::Begin(uint32_t node, const std::string& name, double weight) {
  Node& holder = asset_.scene.nodes[node];
  SceneMesh& mesh = asset_.scene.meshes[holder.mesh];
  mesh.weights.resize(mesh.morph_names.size(), 0);
  mesh.weights.push_back(weight);
  mesh.morph_names.push_back(name);
  if (!holder.weights.empty()) holder.weights.push_back(weight);
  for (Geometry& geometry : mesh.geometries) geometry.targets.emplace_back();
}

void MorphAdder::Add(const std::string& name, double weight, const SparseRows& offsets) {
  const std::vector<Instance>& instances = asset_.instances;
  // One that moves nothing keeps its name, which a game may look for.
  if (offsets.size() == 0) Begin(instances[0].node, name, weight);
  std::set<uint32_t> begun;
  for (size_t row = 0; row < offsets.size();) {
    const Instance& instance =
        *(std::ranges::upper_bound(instances, offsets.vertices[row], {}, &Instance::first_vertex) -
          1);
    if (begun.insert(instance.node).second) Begin(instance.node, name, weight);
    Geometry& geometry = asset_.GeometryOf(instance);
    const Placement placement = asset_.PlacementOf(instance);
    SparseRows& stored = geometry.targets.back()[kPositions];
    const size_t end = instance.first_vertex + geometry.vertex_count();
    for (; row < offsets.size() && offsets.vertices[row] < end; ++row) {
      const uint32_t vertex = offsets.vertices[row] - instance.first_vertex;
      const Vec3 offset = InverseOrIdentity(placement.At(vertex)).linear() * offsets.Offset(row);
      stored.AddOffset(vertex, offset);
      if (weight != 0) Vec3::Map(&geometry.positions[3 * size_t{vertex}]) -= weight * offset;
    }
  }
}

void MorphAdder::Finish() {
  for (Animation& animation : asset_.scene.animations) {
    for (Channel& channel : animation.channels) {
      if (channel.path != Channel::kWeights) continue;
      std::vector<KeyColumn> columns;
      for (const double weight : asset_.scene.WeightsOf(channel.node)) {
        const bool old = columns.size() < channel.keys.width();
        columns.push_back({old ? &channel.keys : nullptr, columns.size(), weight});
      }
      channel.keys = JoinColumns(columns);
    }
  }
}

void RemoveMorphs(Asset& asset, Notes& notes) {
  std::vector<std::string> names;
  for (const MorphName& morph : ShownMorphs(asset)) names.push_back(morph.name);
  if (names.empty()) return;
  notes.Add("the target's morph targets are replaced: {}", Listed(names));
  std::set<uint32_t> nodes;
  for (const Instance& instance : asset.instances) {
    Geometry& geometry = asset.GeometryOf(instance);
    const std::vector<double> weights = asset.scene.WeightsOf(instance.node);
    ApplyMorphs(geometry, weights, kPositions, 3, geometry.positions);
    for (auto& [name, attribute] : geometry.attributes)
      ApplyMorphs(geometry, weights, name, attribute.width, attribute.values);
    geometry.targets.clear();
    nodes.insert(instance.node);
  }
  for (const uint32_t node : nodes) {
    SceneMesh& mesh = asset.scene.meshes[asset.scene.nodes[node].mesh];
    mesh.morph_names.clear();
    mesh.weights.clear();
    asset.scene.nodes[node].weights.clear();
  }
  const std::vector<std::string> changed = RemoveChannels(asset.scene, [&](const Channel& channel) {
    return channel.path == Channel::kWeights && nodes.contains(channel.node);
  });
  if (!changed.empty())
    notes.Add("the target's animations {} lose what drove its old morph targets", Listed(changed));
}

}  // namespace smoothmap
