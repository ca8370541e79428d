#include "client/viewer/showing.h"

#include "asset/formats/gltf/gltf.h"
#include "asset/scene/tidy.h"
#include "transfer/morphs/morphs.h"
#include "transfer/rig/influences.h"

namespace smoothmap {
namespace {

void NameShapes(Asset& asset) {
  for (const MorphName& morph : ShownMorphs(asset)) {
    for (const auto& [instance, target] : morph.targets) {
      const uint32_t mesh = asset.scene.nodes[asset.instances[instance].node].mesh;
      asset.scene.meshes[mesh].morph_names[target] = morph.name;
    }
  }
}

// Each keeps its first image, which then becomes PNG if it must.
void UsePlainTextures(Appearance& appearance) {
  for (Json& texture : appearance.textures) {
    Json first;
    ForEachImageOf(texture, [&](Json& image) { first = first.is_null() ? image : first; });
    texture.erase("extensions");
    if (!first.is_null()) texture["source"] = first;
  }
}

}  // namespace

StatusOr<std::string> FormatForShowing(Asset asset) {
  Scene& scene = asset.scene;
  scene.rest = Json::object();
  scene.extensions_used = scene.extensions_required = {};
  UnshareMeshes(scene);
  CapInfluences(4, asset);
  NameShapes(asset);
  UsePlainTextures(scene.appearance);
  RemoveChannels(scene, [](const Channel& channel) { return channel.path == Channel::kOther; });
  scene.root_lists = {{scene.root_lists[scene.shown_list].roots}};
  scene.shown_list = 0;
  for (size_t n = 0; n < scene.nodes.size(); ++n) {
    Node& node = scene.nodes[n];
    if (node.mesh != kNone) scene.meshes[node.mesh].weights = scene.WeightsOf(n);
    const std::string label = node.name.empty() ? fmt::format("nodes[{}]", n) : node.name;
    node.rest = {{"extras", {{"label", label}, {"hidden", node.is_hidden}}}};
    node.name.clear();
  }
  for (SceneMesh& mesh : scene.meshes) {
    mesh.name.clear();
    mesh.rest = Json::object();
  }
  Notes on_a_file;
  return FormatGlb(std::move(scene), on_a_file);
}

}  // namespace smoothmap
