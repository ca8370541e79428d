#include "transfer/job/counts.h"

#include "core/base/text.h"
#include "transfer/morphs/morphs.h"

namespace smoothmap {

void SetCounts(const Asset& asset, const Carry& stored, v1::TransferSummary& summary) {
  size_t faces = 0;
  size_t uvs = 0;
  std::set<uint32_t> skins;
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    faces += geometry.polygons.size();
    if (const Attribute* const first = geometry.Find(UvSetName(0))) uvs += first->rows();
    skins.insert(asset.scene.nodes[instance.node].skin);
  }
  skins.erase(kNone);
  std::set<uint32_t> joints;
  for (const uint32_t skin : skins)
    joints.insert(asset.scene.skins[skin].joints.begin(), asset.scene.skins[skin].joints.end());
  summary.set_vertices(asset.mesh.vertex_count());
  summary.set_faces(faces);
  summary.set_uvs(uvs);
  summary.set_colours(asset.Has(kVertexColours) ? asset.mesh.vertex_count() : 0);
  summary.set_materials(asset.scene.appearance.materials.size());
  summary.set_joints(stored.skin ? joints.size() : 0);
  summary.set_morph_targets(stored.morphs ? ShownMorphs(asset).size() : 0);
  summary.set_animations(stored.animations ? asset.scene.animations.size() : 0);
}

void SetBones(const BonePairs& bones, v1::TransferSummary& summary) {
  constexpr size_t kMostPairs = 1000;
  const auto text = [](const std::string& name) {
    constexpr size_t kLongest = 255;
    return Printable(Printable(name.substr(0, kLongest)).substr(0, kLongest));
  };
  for (const auto& [source, target] : std::span(bones).first(std::min(bones.size(), kMostPairs))) {
    v1::BonePair& pair = *summary.add_bones();
    pair.set_source(text(source));
    pair.set_target(text(target));
  }
}

}  // namespace smoothmap
