#include <map>

#include "client/gltf/document.h"
#include "client/gltf/glb_builder.h"
#include "core/base/text.h"

namespace smoothmap::gltf {
namespace {

// The materials of another format, as glTF would have them. Texture i shows image i.
Json PlainMaterials(const Appearance& appearance) {
  Json json = {{"materials", Json::array()}, {"textures", Json::array()}};
  for (size_t image = 0; image < appearance.images.size(); ++image)
    json["textures"].push_back({{"source", image}});
  for (const Material& material : appearance.materials) {
    Json pbr = {{"baseColorFactor", material.colour}, {"metallicFactor", 0}};
    if (material.colour_image != kNone)
      pbr["baseColorTexture"] = {{"index", material.colour_image}};
    json["materials"].push_back({{"name", material.name},
                                 {"pbrMetallicRoughness", pbr},
                                 {"alphaMode", material.colour[3] < 1 ? "BLEND" : "OPAQUE"}});
  }
  return json;
}

// Copies materials with the textures, samplers and images that they use.
class MaterialCopier {
 public:
  MaterialCopier(GlbBuilder& glb, const Json& given, const Asset& asset,
                 std::vector<std::string>& notes)
      : glb_(glb), given_(given), asset_(asset), notes_(notes) {}

  // Renumbers every "...Texture" in `json`, drops those that cannot be carried, and declares the
  // extensions that it meets.
  void Adapt(Json& json) {
    if (!json.is_object()) return;
    for (auto member = json.begin(); member != json.end();) {
      if (member.key() == "extras") {
        ++member;
      } else if (member.key().ends_with("Texture") && member->is_object() &&
                 !AdaptTexture(member.key(), *member)) {
        member = json.erase(member);
      } else {
        if (member.key() == "extensions") Declare(*member);
        Adapt(*member++);
      }
    }
  }

 private:
  void Declare(const Json& extensions) {
    for (const auto& extension : extensions.items()) {
      Json& used = glb_.json()["extensionsUsed"];
      if (std::find(used.begin(), used.end(), extension.key()) == used.end())
        used.push_back(extension.key());
    }
  }

  bool AdaptTexture(const std::string& role, Json& use) {
    const Json& texture = given_.at("textures").at(AsCount(use.at("index"), "a texture's index"));
    const size_t source = CountIn(texture, "source", kNone);
    const std::vector<Image>& images = asset_.appearance.images;
    if (asset_.corner_uvs.empty() || CountIn(use, "texCoord", 0) != 0) {
      notes_.push_back(
          fmt::format("{} is left out: only the first UV set is carried", Quoted(role)));
      return false;
    }
    if (source >= images.size() || images[source].WebExtension().empty()) {
      notes_.push_back(fmt::format("{} is left out: GLB needs a PNG or JPEG image", Quoted(role)));
      return false;
    }
    if (!image_numbers_.contains(source)) {
      image_numbers_[source] = glb_.Add(
          "images",
          {{"bufferView", glb_.AddBufferView(images[source].bytes, kNoTarget)},
           {"mimeType", images[source].WebExtension() == ".png" ? "image/png" : "image/jpeg"}});
    }
    Json copy = {{"source", image_numbers_[source]}};
    if (texture.contains("sampler")) {
      copy["sampler"] =
          glb_.Add("samplers", given_.at("samplers").at(AsCount(texture["sampler"], "sampler")));
    }
    use["index"] = glb_.Add("textures", std::move(copy));
    return true;
  }

  GlbBuilder& glb_;
  const Json& given_;
  const Asset& asset_;
  std::vector<std::string>& notes_;
  std::map<size_t, size_t> image_numbers_;
};

}  // namespace

void AddMaterials(GlbBuilder& glb, const Asset& asset, std::vector<std::string>& notes) {
  const Appearance& appearance = asset.appearance;
  const Json given =
      appearance.gltf.empty() ? PlainMaterials(appearance) : Json::parse(appearance.gltf);
  if (!given.value("copyright", "").empty()) glb.json()["asset"]["copyright"] = given["copyright"];
  MaterialCopier copier(glb, given, asset, notes);
  for (Json material : given["materials"]) {
    copier.Adapt(material);
    glb.Add("materials", std::move(material));
  }
}

}  // namespace smoothmap::gltf
