#include <algorithm>
#include <map>

#include "asset/image/png.h"
#include "asset/materials/translate.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// The statement's number at `place`, from 0 to 1.
double Setting(const Material& material, std::string_view keyword, size_t place, double fallback) {
  for (const std::string& statement : material.statements) {
    if (KeywordOf(statement) != keyword) continue;
    const double first = NumberAfter(statement, keyword).value_or(fallback);
    return std::clamp(NumberAfter(statement, keyword, place).value_or(first), 0.0, 1.0);
  }
  return fallback;
}

bool IsGrey(const Pixels& pixels) {
  return std::ranges::all_of(pixels.texels, [](const Pixels::Texel& t) {
    return std::max({t[0], t[1], t[2]}) - std::min({t[0], t[1], t[2]}) < 16;
  });
}

class GltfTranslator {
 public:
  GltfTranslator(Appearance& appearance, Notes& notes, const StopCheck& stop)
      : appearance_(appearance), notes_(notes), stop_(stop) {}

  void Translate(Material& material) {
    // A map whose file is missing has its note already.
    std::erase_if(material.maps, [&](const MaterialMap& map) {
      return appearance_.images[map.image].bytes.empty();
    });
    Json& json = material.gltf = {{"alphaMode", material.colour[3] < 1 ? "BLEND" : "OPAQUE"}};
    Json& pbr = json["pbrMetallicRoughness"] = {{"metallicFactor", Setting(material, "pm", 0, 0)}};
    if (const double roughness = Setting(material, "pr", 0, 1); roughness != 1)
      pbr["roughnessFactor"] = roughness;
    std::set<const MaterialMap*> carried;
    AddColour(material, carried);
    std::array glow = {Setting(material, "ke", 0, 0), Setting(material, "ke", 1, 0),
                       Setting(material, "ke", 2, 0)};
    if (const MaterialMap* const map = FindMap(material, {"map_ke"})) {
      json["emissiveTexture"] = UseOf(TextureUse::Of(*map));
      if (std::ranges::max(glow) == 0) glow = {1, 1, 1};
      carried.insert(map);
    }
    if (std::ranges::max(glow) > 0) json["emissiveFactor"] = glow;
    if (const MaterialMap* const map = NormalMapOf(material)) {
      json["normalTexture"] = UseOf(TextureUse::Of(*map));
      if (const auto scale = NumberAfter(map->statement, "-bm"))
        json["normalTexture"]["scale"] = *scale;
      carried.insert(map);
    }
    for (const MaterialMap& map : material.maps) {
      if (carried.contains(&map)) continue;
      notes_.Add("the {} of the material {} is left out: glTF has no such map",
                 Printable(KeywordOf(map.statement)), Quoted(material.name));
    }
    material.maps.clear();
  }

 private:
  void AddColour(Material& material, std::set<const MaterialMap*>& carried) {
    const MaterialMap* const colour = FindMap(material, {"map_kd"});
    const MaterialMap* const alpha = FindMap(material, {"map_d"});
    std::optional<TextureUse> use;
    if (colour != nullptr) use = TextureUse::Of(*colour);
    carried.insert(colour);
    if (alpha != nullptr && (!use.has_value() || use->LiesLike(TextureUse::Of(*alpha)))) {
      if (const uint32_t image = WithAlpha(use ? use->image : kNone, alpha->image);
          image != kNone) {
        use = use.value_or(TextureUse::Of(*alpha));
        use->image = image;
        material.gltf["alphaMode"] = "BLEND";
        carried.insert(alpha);
      }
    }
    Json& pbr = material.gltf["pbrMetallicRoughness"];
    pbr["baseColorFactor"] = material.colour;
    if (use.has_value()) pbr["baseColorTexture"] = UseOf(*use);
  }

  // glTF keeps opacity in the colour's image. kNone if either cannot be decoded.
  uint32_t WithAlpha(uint32_t colour_image, uint32_t alpha_image) {
    if (colour_image == alpha_image) return colour_image;
    const auto [entry, is_new] = joined_.try_emplace({colour_image, alpha_image}, kNone);
    if (!is_new || Stopped(stop_)) return entry->second;
    const StatusOr<Pixels> alpha = Pixels::Decode(appearance_.images[alpha_image].bytes);
    const StatusOr<Pixels> colour = colour_image == kNone
                                        ? Pixels{1, 1, {{255, 255, 255, 255}}}
                                        : Pixels::Decode(appearance_.images[colour_image].bytes);
    if (!alpha.ok() || !colour.ok()) return kNone;
    const bool has_alpha =
        std::ranges::any_of(alpha->texels, [](const Pixels::Texel& t) { return t[3] < 255; });
    Pixels both{std::max(alpha->width, colour->width), std::max(alpha->height, colour->height), {}};
    for (int y = 0; y < both.height; ++y) {
      if (Stopped(stop_)) return kNone;
      for (int x = 0; x < both.width; ++x) {
        const Eigen::Vector2d uv((x + 0.5) / both.width, (y + 0.5) / both.height);
        Eigen::Array4d value = colour->Sample(uv);
        value[3] = alpha->Sample(uv)[has_alpha ? 3 : 0];
        both.texels.push_back(Pixels::ToTexel(value));
      }
    }
    appearance_.images.emplace_back().bytes = FormatPng(both, stop_);
    return entry->second = appearance_.images.size() - 1;
  }

  // Exporters also write normal maps as bump maps. A true one is grey, and holds heights.
  const MaterialMap* NormalMapOf(const Material& material) {
    if (const MaterialMap* const map = FindMap(material, {"norm", "map_kn"})) return map;
    const MaterialMap* const map = FindMap(material, {"bump", "map_bump"});
    if (map == nullptr) return nullptr;
    const auto [entry, is_new] = holds_normals_.try_emplace(map->image, false);
    if (is_new && !Stopped(stop_)) {
      const StatusOr<Pixels> pixels = Pixels::Decode(appearance_.images[map->image].bytes);
      entry->second = pixels.ok() && !IsGrey(*pixels);
    }
    return entry->second ? map : nullptr;
  }

  Json UseOf(const TextureUse& use) {
    Json texture = {{"source", use.image}};
    if (use.tiling[0] != Tiling::kRepeat) {
      texture["sampler"] = appearance_.samplers.size();
      appearance_.samplers.push_back({{"wrapS", use.tiling[0]}, {"wrapT", use.tiling[1]}});
    }
    Json json = {{"index", appearance_.textures.size()}};
    appearance_.textures.push_back(std::move(texture));
    if (const Eigen::Affine2d& m = use.transform; !use.LiesLike({})) {
      json["extensions"]["KHR_texture_transform"] = {{"offset", {m(0, 2), m(1, 2)}},
                                                     {"scale", {m(0, 0), m(1, 1)}}};
    }
    return json;
  }

  Appearance& appearance_;
  Notes& notes_;
  const StopCheck& stop_;
  std::map<std::pair<uint32_t, uint32_t>, uint32_t> joined_;
  std::map<uint32_t, bool> holds_normals_;
};

}  // namespace

void TranslateToGltf(Appearance& appearance, Notes& notes, const StopCheck& stop) {
  GltfTranslator translator(appearance, notes, stop);
  for (Material& material : appearance.materials) {
    if (!material.is_gltf()) translator.Translate(material);
  }
}

}  // namespace smoothmap
