#include "asset/formats/gltf/reading.h"
#include "asset/materials/texture_use.h"
#include "asset/scene/limits.h"

namespace smoothmap::gltf {
namespace {

Image ReadImage(Document& document, const Json& json, const std::string& place, Notes& notes) {
  Image image{"", "", RestOf(json, {"uri", "bufferView", "mimeType"}, notes)};
  OrLeftOut(place, notes, [&] {
    if (json.contains("bufferView")) {
      const std::string_view bytes = document.BufferView(json["bufferView"]);
      document.Spend(bytes.size(), 1);
      image.bytes = bytes;
    } else if (std::optional<std::string> embedded = DecodeDataUri(json.at("uri"))) {
      image.bytes = *std::move(embedded);
    } else {
      image.path = UriPath(json["uri"]).path;
    }
  });
  return image;
}

// Empty if it names something that does not exist.
Json ReadTexture(const Json& json, const Appearance& appearance, Notes& notes) {
  Json texture = RestOf(json, {}, notes);
  bool sound = !texture.contains("sampler") ||
               IndexOrNone(texture["sampler"], appearance.samplers.size()) != kNone;
  ForEachImageOf(texture, [&](Json& image) {
    sound = sound && IndexOrNone(image, appearance.images.size()) != kNone;
  });
  return sound ? texture : Json::object();
}

}  // namespace

Appearance ReadAppearance(Document& document, Notes& notes) {
  const Json& json = document.json();
  Appearance appearance;
  for (const Json& image : ListIn(json, "images")) {
    const std::string place = fmt::format("images[{}]", appearance.images.size());
    appearance.images.push_back(ReadImage(document, image, place, notes));
  }
  for (const Json& sampler : ListIn(json, "samplers"))
    appearance.samplers.push_back(RestOf(sampler, {}, notes));
  for (const Json& texture : ListIn(json, "textures"))
    appearance.textures.push_back(ReadTexture(texture, appearance, notes));
  for (const Json& given : ListIn(json, "materials")) {
    Material material;
    material.name = TextOr(Member(given, "name"));
    material.gltf = RestOf(given, {"name"}, notes);
    FilterTextureUses(material.gltf, [&](const std::string& role, Json& use) {
      if (TextureUse::Of(appearance, use).has_value() && UvSetOf(use) < kMaxUvSets) return true;
      notes.Add("the {} of the material {} is left out: it needs an image, and one of {} UV sets",
                Printable(role), Quoted(material.name), kMaxUvSets);
      return false;
    });
    appearance.materials.push_back(std::move(material));
  }
  return appearance;
}

}  // namespace smoothmap::gltf
