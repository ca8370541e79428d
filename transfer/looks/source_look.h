#pragma once

#include <map>
#include <optional>

#include "asset/materials/texture_use.h"
#include "transfer/looks/painted_triangles.h"

namespace smoothmap {

// The images of one baked material. Occlusion, roughness and metalness share one, as glTF allows.
enum Layer : size_t { kColourLayer, kGlowLayer, kSurfaceLayer, kNormalLayer, kLayerCount };

// What the source shows at any point, as the texels of those images.
class SourceLook {
 public:
  // Decodes the textures. `source` must outlive it.
  static StatusOr<SourceLook> Of(const Asset& source, Notes& notes, const StopCheck& stop);
  // For ColourAt alone. A texture that cannot be decoded, or is past kMostShownTexels, is white.
  static StatusOr<SourceLook> OfColours(const Asset& source, const StopCheck& stop);
  static constexpr size_t kMostShownTexels = size_t{1} << 26;

  // Whether the layer is more than a constant of the settings.
  bool Varies(Layer layer) const { return varies_[layer]; }
  // The settings of the material that covers most, with no textures, and neutral where layers vary.
  const Json& Settings() const { return settings_; }
  bool has_occlusion() const { return has_occlusion_; }

  // In sRGB, with its alpha.
  Eigen::Array4d ColourAt(const FacePoint& point) const;
  // For the layers that vary, other than the normals.
  std::array<Eigen::Array4d, kLayerCount> At(const FacePoint& point) const;

  // What the normal map says, in the tangent space of those UVs; straight up where there is none.
  Vec3 MappedNormalAt(const FacePoint& point) const;
  UvTriangle NormalMapUvs(size_t triangle) const;

 private:
  struct Paint {
    std::optional<TextureUse> colour, glow, occlusion, surface, normal;
    Eigen::Array4d colour_factor;
    Eigen::Array4d glow_factor;
    Eigen::Array4d surface_factor;  // the occlusion's strength, roughness and metalness
    double normal_scale;
    std::string alpha_mode;
    double alpha_cutoff;
    bool hides_colours;
  };

  SourceLook(const Asset& source, bool only_colours)
      : triangles_(source), only_colours_(only_colours) {}

  Status Read(const Asset& source, Notes& notes, const StopCheck& stop);
  // Returns whether its image is at hand.
  StatusOr<bool> Decode(const Appearance& appearance, uint32_t image);
  StatusOr<Paint> PaintOf(const Appearance& appearance, const Material& material, Notes& notes,
                          const StopCheck& stop);
  void ChooseSettings(Json most_shown, std::span<const uint32_t> shown);
  Eigen::Array4d Sample(const std::optional<TextureUse>& use, const FacePoint& point) const;

  PaintedTriangles triangles_;
  bool only_colours_;
  size_t texels_ = 0;
  std::map<uint32_t, Paint> paints_;  // by material; kNone has one too
  std::map<uint32_t, Pixels> images_;
  std::array<bool, kLayerCount> varies_ = {true};
  bool has_occlusion_ = false;
  Json settings_;
};

}  // namespace smoothmap
