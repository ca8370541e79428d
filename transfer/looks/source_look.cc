#include "transfer/looks/source_look.h"

#include "asset/materials/translate.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// Multiplies an sRGB texel by a linear factor.
Eigen::Array4d Tinted(Eigen::Array4d texel, const Eigen::Array4d& factor) {
  for (int c = 0; c < 3; ++c) {
    if (factor[c] != 1) texel[c] = ToSrgb(ToLinear(texel[c]) * factor[c]);
  }
  texel[3] *= factor[3];
  return texel;
}

}  // namespace

StatusOr<bool> SourceLook::Decode(const Appearance& appearance, uint32_t image) {
  const std::string& bytes = appearance.images[image].bytes;
  if (bytes.empty() || images_.contains(image)) return !bytes.empty();
  const auto [width, height] = Pixels::SizeOf(bytes).value_or(std::array{0, 0});
  texels_ += static_cast<size_t>(width) * height;
  if (only_colours_ && texels_ > kMostShownTexels) return false;
  StatusOr<Pixels> pixels = Pixels::Decode(bytes);
  if (!pixels.ok()) return only_colours_ ? StatusOr<bool>(false) : pixels.status();
  images_[image] = *std::move(pixels);
  return true;
}

StatusOr<SourceLook::Paint> SourceLook::PaintOf(const Appearance& appearance,
                                                const Material& material, Notes& notes,
                                                const StopCheck& stop) {
  Json json = material.gltf;
  std::set<const Json*> baked;
  Status status;
  const auto use_of = [&](const Json& slot) -> std::optional<TextureUse> {
    baked.insert(&slot);
    std::optional<TextureUse> use = TextureUse::Of(appearance, slot);
    if (!use.has_value() || (only_colours_ && &slot != &ColourTextureOf(json)) || Stopped(stop))
      return std::nullopt;
    const StatusOr<bool> decoded = Decode(appearance, use->image);
    status.Update(smoothmap::At("source: a texture of the material " + Quoted(material.name),
                                decoded.status()));
    return decoded.value_or(false) ? use : std::nullopt;
  };
  const Json& pbr = Member(json, "pbrMetallicRoughness");
  const auto glow = NumbersOr<3>(Member(json, "emissiveFactor"), {0, 0, 0});
  Paint paint{
      use_of(ColourTextureOf(json)),
      use_of(Member(json, "emissiveTexture")),
      use_of(Member(json, "occlusionTexture")),
      use_of(Member(pbr, "metallicRoughnessTexture")),
      use_of(Member(json, "normalTexture")),
      Eigen::Array4d(ColourFactorOf(json).data()),
      {glow[0], glow[1], glow[2], 1},
      {NumberOr(Member(Member(json, "occlusionTexture"), "strength"), 1),
       NumberOr(Member(pbr, "roughnessFactor"), 1), NumberOr(Member(pbr, "metallicFactor"), 1), 1},
      NumberOr(Member(Member(json, "normalTexture"), "scale"), 1),
      TextOr(Member(json, "alphaMode"), "OPAQUE"),
      NumberOr(Member(json, "alphaCutoff"), 0.5),
      material.hides_colours};
  SM_RETURN_IF_ERROR(status);
  FilterTextureUses(json, [&](const std::string& role, Json& use) {
    if (!baked.contains(&use))
      notes.Add("the {} of the material {} is not baked", Printable(role), Quoted(material.name));
    return true;
  });
  return paint;
}

void SourceLook::ChooseSettings(Json most_shown, std::span<const uint32_t> shown) {
  std::set<std::string> alpha_modes;
  for (const uint32_t material : shown) {
    const Paint& paint = paints_.at(material);
    has_occlusion_ |= paint.occlusion.has_value();
    varies_[kGlowLayer] |= paint.glow_factor.head<3>().maxCoeff() > 0;
    varies_[kNormalLayer] |= paint.normal.has_value();
    varies_[kSurfaceLayer] |= has_occlusion_ || paint.surface.has_value() ||
                              (paint.surface_factor != paints_.at(shown[0]).surface_factor).any();
    alpha_modes.insert(paint.alpha_mode);
  }
  settings_ = std::move(most_shown);
  FilterTextureUses(settings_, [](const std::string& /*role*/, Json& /*use*/) { return false; });
  EraseExtension(settings_, "KHR_materials_pbrSpecularGlossiness");
  settings_.erase("alphaCutoff");
  settings_["alphaMode"] = alpha_modes.contains("BLEND")  ? "BLEND"
                           : alpha_modes.contains("MASK") ? "MASK"
                                                          : "OPAQUE";
  if (varies_[kGlowLayer]) settings_["emissiveFactor"] = {1, 1, 1};
  const Eigen::Array4d surface =
      varies_[kSurfaceLayer] ? Eigen::Array4d::Ones() : paints_.at(shown[0]).surface_factor;
  settings_["pbrMetallicRoughness"] = {{"roughnessFactor", surface[1]},
                                       {"metallicFactor", surface[2]}};
}

StatusOr<SourceLook> SourceLook::Of(const Asset& source, Notes& notes, const StopCheck& stop) {
  SourceLook look(source, false);
  SM_RETURN_IF_ERROR(look.Read(source, notes, stop));
  return look;
}

StatusOr<SourceLook> SourceLook::OfColours(const Asset& source, const StopCheck& stop) {
  SourceLook look(source, true);
  Notes on_a_bake;
  SM_RETURN_IF_ERROR(look.Read(source, on_a_bake, stop));
  return look;
}

Status SourceLook::Read(const Asset& source, Notes& notes, const StopCheck& stop) {
  Appearance appearance = source.scene.appearance;
  appearance.materials.emplace_back();  // for polygons without one
  TranslateToGltf(appearance, notes, stop);
  SM_RETURN_IF_ERROR(CheckStop(stop));
  const auto material_at = [&](size_t number) -> const Material& {
    return appearance.materials[std::min(number, appearance.materials.size() - 1)];
  };
  std::map<uint32_t, size_t> counts;
  for (size_t t = 0; t < triangles_.size(); ++t) ++counts[triangles_.MaterialOf(t)];
  std::vector<uint32_t> shown;
  for (const auto& entry : counts) {
    SM_ASSIGN_OR_RETURN(paints_[entry.first],
                        PaintOf(appearance, material_at(entry.first), notes, stop));
    SM_RETURN_IF_ERROR(CheckStop(stop));
    shown.push_back(entry.first);
  }
  const Material& most_shown =
      material_at(std::ranges::max(shown, {}, [&](uint32_t material) { return counts[material]; }));
  for (const uint32_t material : shown) {
    if (Member(material_at(material).gltf, "extensions") == Member(most_shown.gltf, "extensions"))
      continue;
    notes.Add("the baked materials have the extensions of {}, and not those of {}",
              Quoted(most_shown.name), Quoted(material_at(material).name));
  }
  ChooseSettings(most_shown.gltf, shown);
  return OkStatus();
}

Eigen::Array4d SourceLook::Sample(const std::optional<TextureUse>& use,
                                  const FacePoint& point) const {
  if (!use.has_value()) return Eigen::Array4d::Ones();
  const UvTriangle uvs = triangles_.Uvs(point.face, use->uv_set);
  const Eigen::Vector2d uv =
      uvs[0] + point.weights[1] * (uvs[1] - uvs[0]) + point.weights[2] * (uvs[2] - uvs[0]);
  return images_.at(use->image).Sample(use->transform * uv, use->tiling);
}

Vec3 SourceLook::MappedNormalAt(const FacePoint& point) const {
  const Paint& paint = paints_.at(triangles_.MaterialOf(point.face));
  if (!paint.normal.has_value()) return Vec3::UnitZ();
  return (2 * Sample(paint.normal, point).head<3>() - 1) *
         Eigen::Array3d(paint.normal_scale, paint.normal_scale, 1);
}

UvTriangle SourceLook::NormalMapUvs(size_t triangle) const {
  const TextureUse use = paints_.at(triangles_.MaterialOf(triangle)).normal.value_or(TextureUse());
  UvTriangle uvs = triangles_.Uvs(triangle, use.uv_set);
  for (Eigen::Vector2d& uv : uvs) uv = use.transform * uv;
  return uvs;
}

Eigen::Array4d SourceLook::ColourAt(const FacePoint& point) const {
  const Paint& paint = paints_.at(triangles_.MaterialOf(point.face));
  Eigen::Array4d tint = paint.colour_factor;
  if (!paint.hides_colours) tint *= triangles_.ColourAt(point);
  Eigen::Array4d colour = Tinted(Sample(paint.colour, point), tint);
  if (paint.alpha_mode != "BLEND")
    colour[3] = paint.alpha_mode != "MASK" || colour[3] >= paint.alpha_cutoff ? 1 : 0;
  return colour;
}

std::array<Eigen::Array4d, kLayerCount> SourceLook::At(const FacePoint& point) const {
  const Paint& paint = paints_.at(triangles_.MaterialOf(point.face));
  std::array<Eigen::Array4d, kLayerCount> values;
  values.fill(Eigen::Array4d::Ones());
  values[kColourLayer] = ColourAt(point);
  if (varies_[kGlowLayer])
    values[kGlowLayer].head<3>() = Tinted(Sample(paint.glow, point), paint.glow_factor).head<3>();
  if (varies_[kSurfaceLayer]) {
    values[kSurfaceLayer].head<3>() =
        (Sample(paint.surface, point) * paint.surface_factor).head<3>();
    values[kSurfaceLayer][0] =
        std::lerp(1, Sample(paint.occlusion, point)[0], paint.surface_factor[0]);
  }
  return values;
}

}  // namespace smoothmap
