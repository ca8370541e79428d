#include "asset/scene/materials.h"

#include "asset/scene/tidy.h"

namespace smoothmap {
namespace {

void RemoveVariants(Scene& scene, Notes& notes) {
  const std::string name = "KHR_materials_variants";
  if (scene.extensions_used.erase(name) == 0) return;
  notes.Add("the target's material variants are left out, with its materials");
  EraseExtension(scene.rest, name);
  for (SceneMesh& mesh : scene.meshes) {
    for (Primitive& primitive : mesh.primitives) EraseExtension(primitive.rest, name);
  }
}

void AddCopyright(const Scene& origin, Scene& scene) {
  const std::string theirs = TextOr(Member(Member(origin.rest, "asset"), "copyright"));
  const std::string own = TextOr(Member(Member(scene.rest, "asset"), "copyright"));
  if (own.find(theirs) == std::string::npos)
    scene.rest["asset"]["copyright"] = own.empty() ? theirs : own + "; " + theirs;
}

}  // namespace

bool HasTextures(const Asset& asset) {
  bool found = false;
  for (const uint32_t shown : asset.ShownMaterials()) {
    Material material = asset.scene.appearance.materials[shown];
    found = found || !material.maps.empty();
    FilterTextureUses(material.gltf,
                      [&](const std::string& /*role*/, Json& /*use*/) { return found = true; });
  }
  return found;
}

void ReplaceMaterials(Asset& asset, Appearance appearance,
                      std::vector<std::vector<uint32_t>> chosen, const Scene& origin,
                      Notes& notes) {
  Scene& scene = asset.scene;
  std::vector<std::string> names;
  for (const uint32_t shown : asset.ShownMaterials())
    names.push_back(scene.appearance.materials[shown].name);
  if (!names.empty()) notes.Add("the target's materials are replaced: {}", Listed(names));
  RemoveVariants(scene, notes);
  const uint32_t first = Append(std::move(appearance), scene.appearance);
  for (size_t i = 0; i < chosen.size(); ++i) {
    for (uint32_t& material : chosen[i]) material = material == kNone ? kNone : first + material;
    asset.GeometryOf(asset.instances[i]).polygon_materials = std::move(chosen[i]);
  }
  RemoveUnusedMaterials(scene, first);
  scene.extensions_required.insert(origin.extensions_required.begin(),
                                   origin.extensions_required.end());
  AddCopyright(origin, scene);
}

}  // namespace smoothmap
