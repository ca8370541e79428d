#include "asset/materials/texture_use.h"

#include <absl/container/flat_hash_map.h>
#include <absl/strings/ascii.h>

#include <algorithm>

#include "asset/text/line_reader.h"

namespace smoothmap {
namespace {

const Json& TransformOf(const Json& use) {
  return Member(Member(use, "extensions"), "KHR_texture_transform");
}

const Json& SpecularGlossiness(const Json& material) {
  return Member(Member(material, "extensions"), "KHR_materials_pbrSpecularGlossiness");
}

}  // namespace

size_t UvSetOf(const Json& use) {
  const Json& set = TransformOf(use).contains("texCoord") ? TransformOf(use) : use;
  return set.contains("texCoord") ? IndexOrNone(set["texCoord"], kNone) : 0;
}

std::optional<TextureUse> TextureUse::Of(const Appearance& appearance, const Json& use) {
  const uint32_t index = IndexOrNone(Member(use, "index"), appearance.textures.size());
  if (index == kNone) return std::nullopt;
  Json texture = appearance.textures[index];
  TextureUse result{.uv_set = UvSetOf(use)};
  ForEachImageOf(texture, [&](Json& image) {
    if (result.image == kNone) result.image = IndexOrNone(image, appearance.images.size());
  });
  if (result.image == kNone) return std::nullopt;
  const Json& transform = TransformOf(use);
  const auto offset = NumbersOr<2>(Member(transform, "offset"), {0, 0});
  const auto scale = NumbersOr<2>(Member(transform, "scale"), {1, 1});
  // Counter-clockwise as the image is seen, and so backwards where v runs down.
  result.transform = Eigen::Translation2d(offset[0], offset[1]) *
                     Eigen::Rotation2Dd(-NumberOr(Member(transform, "rotation"), 0)) *
                     Eigen::Scaling(scale[0], scale[1]);
  const uint32_t sampler = IndexOrNone(Member(texture, "sampler"), appearance.samplers.size());
  for (size_t axis = 0; axis < 2 && sampler != kNone; ++axis) {
    const Json& mode = Member(appearance.samplers[sampler], axis == 0 ? "wrapS" : "wrapT");
    for (const Tiling tiling : {Tiling::kClamp, Tiling::kMirror}) {
      if (mode == static_cast<uint32_t>(tiling)) result.tiling[axis] = tiling;
    }
  }
  return result;
}

TextureUse TextureUse::Of(const MaterialMap& map) {
  const auto pair = [&](std::string_view option, double fallback) {
    return Eigen::Vector2d(NumberAfter(map.statement, option, 0).value_or(fallback),
                           NumberAfter(map.statement, option, 1).value_or(fallback));
  };
  const Eigen::Vector2d scale = pair("-s", 1);
  const Eigen::Vector2d offset = pair("-o", 0);
  TextureUse use{.image = map.image};
  // MTL's v runs up.
  use.transform = Eigen::Translation2d(offset[0], 1 - scale[1] - offset[1]) * Eigen::Scaling(scale);
  if (map.statement.find("-clamp on") != std::string::npos) use.tiling.fill(Tiling::kClamp);
  return use;
}

const Json& ColourTextureOf(const Json& material) {
  const Json& base = Member(Member(material, "pbrMetallicRoughness"), "baseColorTexture");
  return base.is_null() ? Member(SpecularGlossiness(material), "diffuseTexture") : base;
}

Colour ColourFactorOf(const Json& material) {
  Colour colour = NumbersOr<4>(
      Member(Member(material, "pbrMetallicRoughness"), "baseColorFactor"),
      NumbersOr<4>(Member(SpecularGlossiness(material), "diffuseFactor"), {1, 1, 1, 1}));
  for (double& channel : colour) channel = std::clamp(channel, 0.0, 1.0);
  return colour;
}

std::string KeywordOf(std::string_view statement) {
  LineReader line(statement);
  return line.Next() ? absl::AsciiStrToLower(std::string(line[0])) : "";
}

const MaterialMap* FindMap(const Material& material,
                           std::initializer_list<std::string_view> keywords) {
  const MaterialMap* found = nullptr;
  for (const MaterialMap& map : material.maps) {
    if (std::ranges::count(keywords, KeywordOf(map.statement)) > 0) found = &map;
  }
  return found;
}

std::optional<double> NumberAfter(std::string_view statement, std::string_view word, size_t place) {
  LineReader line(statement);
  line.Next();
  size_t field = 0;
  while (field < line.size() && !IsWord(line[field], word)) ++field;
  std::optional<double> number;
  for (size_t i = 0; i <= place; ++i) {
    const StatusOr<double> next = line.Number(++field);
    if (!next.ok()) return std::nullopt;
    number = *next;
  }
  return number;
}

void ApplyTextureUses(std::span<const TextureUse> uses, Geometry& geometry, size_t set) {
  const TextureUse plain{.uv_set = set};
  if (std::ranges::all_of(uses, [&](const TextureUse& use) { return use.LiesLike(plain); })) return;
  const IndexLists& polygons = geometry.polygons;
  Attribute uvs{2, {}, std::vector<uint32_t>(polygons.items.size(), kNone)};
  absl::flat_hash_map<std::pair<uint32_t, uint32_t>, uint32_t> rows;  // by material and old row
  for (size_t p = 0; p < polygons.size(); ++p) {
    const uint32_t material = geometry.MaterialOf(p);
    const TextureUse& use = material == kNone ? plain : uses[material];
    const Attribute* const given = geometry.Find(UvSetName(use.uv_set));
    for (size_t c = polygons.starts[p]; given != nullptr && c < polygons.starts[p + 1]; ++c) {
      const uint32_t row = given->RowAt(polygons, c);
      if (row == kNone) continue;
      const auto [entry, is_new] = rows.try_emplace({material, row}, uvs.rows());
      uvs.corner_rows[c] = entry->second;
      if (!is_new) continue;
      const Eigen::Vector2d uv = use.transform * Eigen::Vector2d((*given)[row].data());
      for (const double value : uv) uvs.values.push_back(std::abs(value) < 1e30 ? value : 0);
    }
  }
  if (!uvs.values.empty()) geometry.attributes[UvSetName(set)] = std::move(uvs);
}

}  // namespace smoothmap
