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

PaintedTriangles::PaintedTriangles(const Asset& asset) : mesh_(asset.mesh) {
  std::vector<std::string> names;
  for (size_t set = 0; set < asset.UvSetCount(); ++set) names.push_back(UvSetName(set));
  names.emplace_back(kVertexColours);
  flat_ = asset.Flat(names);
  ToMesh(flat_, &corners_);
  materials_ = TriangleMaterials(flat_);
  if (mesh_.triangles.empty()) materials_.assign(mesh_.vertex_count(), kNone);
  for (size_t set = 0; set + 1 < names.size() && !corners_.empty(); ++set)
    uv_sets_.push_back(flat_.Find(names[set]));
  colours_ = flat_.Find(kVertexColours);
}

UvTriangle PaintedTriangles::Uvs(size_t triangle, size_t set) const {
  const Attribute* const given = set < uv_sets_.size() ? uv_sets_[set] : nullptr;
  UvTriangle uvs;
  for (size_t c = 0; c < 3; ++c) {
    const uint32_t row = given == nullptr ? kNone : given->corner_rows[corners_[3 * triangle + c]];
    uvs[c] = row == kNone ? Eigen::Vector2d::Zero() : Eigen::Vector2d((*given)[row].data());
  }
  return uvs;
}

Eigen::Array4d PaintedTriangles::ColourAt(const FacePoint& point) const {
  if (colours_ == nullptr) return Eigen::Array4d::Ones();
  Eigen::Array4d colour = Eigen::Array4d::Zero();
  for (size_t c = 0; c < 3; ++c)
    colour += point.weights[c] * Eigen::Array4d((*colours_)[Corners(point.face)[c]].data());
  return colour;
}

Eigen::Matrix<double, 3, 2> PaintedTriangles::Frame(size_t triangle, const UvTriangle& uvs) const {
  const auto edge = [&](size_t c) -> Vec3 {
    return Vec3(&mesh_.positions[3 * size_t{Corners(triangle)[c]}]) -
           Vec3(&mesh_.positions[3 * size_t{Corners(triangle)[0]}]);
  };
  const Eigen::Vector2d a = uvs[1] - uvs[0];
  const Eigen::Vector2d b = uvs[2] - uvs[0];
  const double side = a.x() * b.y() - a.y() * b.x() < 0 ? -1 : 1;
  const Vec3 right = (side * (b.y() * edge(1) - a.y() * edge(2))).normalized();
  const Vec3 up = side * (b.x() * edge(1) - a.x() * edge(2));  // v runs down
  Eigen::Matrix<double, 3, 2> frame;
  frame << right, (up - up.dot(right) * right).normalized();
  return frame;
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
    if (!use.has_value() || appearance.images[use->image].bytes.empty()) return std::nullopt;
    if (images_.contains(use->image)) return use;
    if (Stopped(stop)) return std::nullopt;
    StatusOr<Pixels> pixels = Pixels::Decode(appearance.images[use->image].bytes);
    status.Update(smoothmap::At("source: a texture of the material " + Quoted(material.name),
                                pixels.status()));
    images_[use->image] = std::move(pixels).value_or(Pixels());
    return use;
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
  SourceLook look(source);
  Appearance appearance = source.scene.appearance;
  appearance.materials.emplace_back();  // for polygons without one
  TranslateToGltf(appearance, notes, stop);
  SM_RETURN_IF_ERROR(CheckStop(stop));
  const auto material_at = [&](size_t number) -> const Material& {
    return appearance.materials[std::min(number, appearance.materials.size() - 1)];
  };
  std::map<uint32_t, size_t> counts;
  for (size_t t = 0; t < look.triangles_.size(); ++t) ++counts[look.triangles_.MaterialOf(t)];
  std::vector<uint32_t> shown;
  for (const auto& entry : counts) {
    SM_ASSIGN_OR_RETURN(look.paints_[entry.first],
                        look.PaintOf(appearance, material_at(entry.first), notes, stop));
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
  look.ChooseSettings(most_shown.gltf, shown);
  return look;
}

Eigen::Array4d SourceLook::Sample(const std::optional<TextureUse>& use,
                                  const FacePoint& point) const {
  if (!use.has_value()) return Eigen::Array4d::Ones();
  const UvTriangle uvs = triangles_.Uvs(point.face, use->uv_set);
  const Eigen::Vector2d uv =
      uvs[0] + point.weights[1] * (uvs[1] - uvs[0]) + point.weights[2] * (uvs[2] - uvs[0]);
  return images_.at(use->image).Sample(use->transform * uv, use->tiling);
}

// A normal map tilts the surface's own normal. The tilt keeps its size, and its direction on the
// skin.
Eigen::Array4d SourceLook::NormalAt(const Paint& paint, const FacePoint& point,
                                    const Eigen::Matrix3d& turn,
                                    const Eigen::Matrix<double, 3, 2>& frame) const {
  Vec3 normal = Vec3::UnitZ();
  if (paint.normal.has_value()) {
    normal = 2 * Sample(paint.normal, point).head<3>() - 1;
    UvTriangle uvs = triangles_.Uvs(point.face, paint.normal->uv_set);
    for (Eigen::Vector2d& uv : uvs) uv = paint.normal->transform * uv;
    const Eigen::Vector2d tilt = paint.normal_scale * normal.head<2>();
    normal.head<2>() =
        tilt.norm() *
        (frame.transpose() * (turn * (triangles_.Frame(point.face, uvs) * tilt))).normalized();
  }
  return (0.5 * normal.normalized().array() + 0.5).matrix().homogeneous();
}

std::array<Eigen::Array4d, kLayerCount> SourceLook::At(
    const FacePoint& point, const Eigen::Matrix3d& turn,
    const Eigen::Matrix<double, 3, 2>& frame) const {
  const Paint& paint = paints_.at(triangles_.MaterialOf(point.face));
  std::array<Eigen::Array4d, kLayerCount> values;
  values.fill(Eigen::Array4d::Ones());
  Eigen::Array4d tint = paint.colour_factor;
  if (!paint.hides_colours) tint *= triangles_.ColourAt(point);
  double& alpha = (values[kColourLayer] = Tinted(Sample(paint.colour, point), tint))[3];
  if (paint.alpha_mode != "BLEND")
    alpha = paint.alpha_mode != "MASK" || alpha >= paint.alpha_cutoff ? 1 : 0;
  if (varies_[kGlowLayer])
    values[kGlowLayer].head<3>() = Tinted(Sample(paint.glow, point), paint.glow_factor).head<3>();
  if (varies_[kSurfaceLayer]) {
    values[kSurfaceLayer].head<3>() =
        (Sample(paint.surface, point) * paint.surface_factor).head<3>();
    values[kSurfaceLayer][0] =
        std::lerp(1, Sample(paint.occlusion, point)[0], paint.surface_factor[0]);
  }
  if (varies_[kNormalLayer]) values[kNormalLayer] = NormalAt(paint, point, turn, frame);
  return values;
}

}  // namespace smoothmap
