#include "asset/scene/appearance.h"

namespace smoothmap {

void FilterTextureUses(Json& material, absl::FunctionRef<bool(const std::string&, Json&)> keep) {
  if (!material.is_object()) return;
  for (auto member = material.begin(); member != material.end();) {
    if (member.key().ends_with("Texture") && member->is_object()) {
      member = keep(member.key(), *member) ? std::next(member) : material.erase(member);
      continue;
    }
    if (member.key() != "extras") FilterTextureUses(*member, keep);
    ++member;
  }
}

void ForEachImageOf(Json& texture, absl::FunctionRef<void(Json&)> visit) {
  if (texture.contains("source")) visit(texture["source"]);
  if (!Member(texture, "extensions").is_object()) return;
  for (Json& extension : texture["extensions"]) {
    if (extension.contains("source")) visit(extension["source"]);
  }
}

uint32_t Append(Appearance more, Appearance& appearance) {
  const auto shift = [](Json& index, size_t count, size_t by) {
    index = size_t{IndexOrNone(index, count)} + by;
  };
  for (Material& material : more.materials) {
    for (MaterialMap& map : material.maps) map.image += appearance.images.size();
    FilterTextureUses(material.gltf, [&](const std::string& /*role*/, Json& use) {
      shift(use["index"], more.textures.size(), appearance.textures.size());
      return true;
    });
  }
  for (Json& texture : more.textures) {
    ForEachImageOf(
        texture, [&](Json& index) { shift(index, more.images.size(), appearance.images.size()); });
    if (texture.contains("sampler"))
      shift(texture["sampler"], more.samplers.size(), appearance.samplers.size());
  }
  const uint32_t first = appearance.materials.size();
  std::ranges::move(more.materials, std::back_inserter(appearance.materials));
  std::ranges::move(more.images, std::back_inserter(appearance.images));
  std::ranges::move(more.textures, std::back_inserter(appearance.textures));
  std::ranges::move(more.samplers, std::back_inserter(appearance.samplers));
  return first;
}

}  // namespace smoothmap
