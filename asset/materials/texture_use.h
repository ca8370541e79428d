#pragma once

#include <Eigen/Geometry>
#include <optional>

#include "asset/image/pixels.h"
#include "asset/scene/appearance.h"
#include "asset/scene/geometry.h"

namespace smoothmap {

// How a material lays an image onto a mesh.
struct TextureUse {
  uint32_t image = kNone;
  size_t uv_set = 0;
  Eigen::Affine2d transform = Eigen::Affine2d::Identity();
  std::array<Tiling, 2> tiling = {Tiling::kRepeat, Tiling::kRepeat};

  // From a "...Texture" object of a glTF material; none if that is null or has no image.
  static std::optional<TextureUse> Of(const Appearance& appearance, const Json& use);
  static TextureUse Of(const MaterialMap& map);

  bool LiesLike(const TextureUse& other) const {
    return uv_set == other.uv_set && transform.isApprox(other.transform);
  }
};

// The UV set that a "...Texture" object names, perhaps past the limit.
size_t UvSetOf(const Json& use);

// A glTF material's base colour: a "...Texture" object or null, and its factor.
const Json& ColourTextureOf(const Json& material);
Colour ColourFactorOf(const Json& material);

// In lower case: "map_kd".
std::string KeywordOf(std::string_view statement);
// The last of a material's maps with one of these keywords, or null.
const MaterialMap* FindMap(const Material& material,
                           std::initializer_list<std::string_view> keywords);
// The number that stands `place` fields after `word` in an MTL statement, counted from 0.
std::optional<double> NumberAfter(std::string_view statement, std::string_view word,
                                  size_t place = 0);

// Makes a UV set, at each polygon, what `uses[its material]` looks up, as formats with one set and
// no transforms need.
void ApplyTextureUses(std::span<const TextureUse> uses, Geometry& geometry, size_t set = 0);

}  // namespace smoothmap
