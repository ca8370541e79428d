#include <fmt/format.h>

#include "asset/materials/translate.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// Returns how its maps lie: as the first of them does.
TextureUse AddMaps(const Appearance& appearance, Json& json, Material& material, Notes& notes) {
  const bool see_through = TextOr(Member(json, "alphaMode"), "OPAQUE") != "OPAQUE";
  const Json& normals = Member(json, "normalTexture");
  const double scale = NumberOr(Member(normals, "scale"), 1);
  const std::vector<std::pair<std::string, const Json*>> slots = {
      {"map_Kd", &ColourTextureOf(json)},
      {"map_d", see_through ? &ColourTextureOf(json) : nullptr},
      {"map_Ke", &Member(json, "emissiveTexture")},
      {scale == 1 ? "norm" : fmt::format("norm -bm {}", scale), &normals}};
  std::optional<TextureUse> first;
  std::set<const Json*> carried;
  for (const auto& [statement, slot] : slots) {
    const std::optional<TextureUse> use =
        slot == nullptr ? std::nullopt : TextureUse::Of(appearance, *slot);
    if (!first.has_value()) first = use;
    if (!use.has_value() || !use->LiesLike(*first)) continue;
    const bool clamped = use->tiling[0] == Tiling::kClamp && use->tiling[1] == Tiling::kClamp;
    material.maps.push_back({statement + (clamped ? " -clamp on" : ""), use->image});
    carried.insert(slot);
  }
  FilterTextureUses(json, [&](const std::string& role, Json& use) {
    if (!carried.contains(&use)) {
      notes.Add("the {} of the material {} is left out: write GLB to keep it", Printable(role),
                Quoted(material.name));
    }
    return true;
  });
  return first.value_or(TextureUse());
}

void AddSettings(const Json& json, Material& material, Notes& notes) {
  material.colour = ColourFactorOf(json);
  if (TextOr(Member(json, "alphaMode"), "OPAQUE") == "OPAQUE") material.colour[3] = 1;
  material.statements.clear();
  if (json.contains("emissiveFactor")) {
    material.statements.push_back(
        fmt::format("Ke {}", fmt::join(NumbersOr<3>(json["emissiveFactor"], {0, 0, 0}), " ")));
  }
  // A factor that scales a texture means little without it.
  const Json& pbr = Member(json, "pbrMetallicRoughness");
  for (const auto& [keyword, key] :
       {std::pair("Pm", "metallicFactor"), {"Pr", "roughnessFactor"}}) {
    if (pbr.contains(key) && !pbr.contains("metallicRoughnessTexture"))
      material.statements.push_back(fmt::format("{} {}", keyword, NumberOr(pbr[key], 1)));
  }
  for (const auto& extension : Member(json, "extensions").items()) {
    notes.Add("{} of the material {} is left out: write GLB to keep it", Quoted(extension.key()),
              Quoted(material.name));
  }
}

}  // namespace

std::vector<TextureUse> TranslateToMtl(Appearance& appearance, Notes& notes) {
  std::vector<TextureUse> uses(appearance.materials.size());
  for (size_t m = 0; m < uses.size(); ++m) {
    Material& material = appearance.materials[m];
    if (!material.is_gltf()) continue;
    Json json = std::exchange(material.gltf, nullptr);
    AddSettings(json, material, notes);
    uses[m] = AddMaps(appearance, json, material, notes);
    material.name = PlainWord(material.name);
  }
  return uses;
}

}  // namespace smoothmap
