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

std::vector<std::string> AssignMaterials(Asset& asset, std::vector<std::vector<uint32_t>> chosen,
                                         size_t first_new, Notes& notes) {
  Scene& scene = asset.scene;
  const std::vector<uint32_t> before = asset.ShownMaterials();
  for (size_t i = 0; i < chosen.size(); ++i)
    asset.GeometryOf(asset.instances[i]).polygon_materials = std::move(chosen[i]);
  const std::vector<uint32_t> after = asset.ShownMaterials();
  std::vector<std::string> gone;
  for (const uint32_t material : before) {
    if (!std::ranges::binary_search(after, material))
      gone.push_back(scene.appearance.materials[material].name);
  }
  RemoveVariants(scene, notes);
  RemoveUnusedMaterials(scene, first_new);
  return gone;
}

void CreditLook(const Scene& origin, std::span<const std::string> replaced, Scene& scene,
                Notes& notes) {
  if (!replaced.empty()) notes.Add("the target's materials are replaced: {}", Listed(replaced));
  scene.extensions_required.insert(origin.extensions_required.begin(),
                                   origin.extensions_required.end());
  AddCopyright(origin, scene);
}

}  // namespace smoothmap
