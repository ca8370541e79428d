#pragma once

#include <map>
#include <optional>

#include "asset/materials/texture_use.h"
#include "asset/scene/asset.h"
#include "core/surface/mesh/point_map.h"
#include "transfer/looks/texel_map.h"

namespace smoothmap {

// The triangles of a flat view, with their materials, UVs and colours.
class PaintedTriangles {
 public:
  explicit PaintedTriangles(const Asset& asset);

  size_t size() const { return materials_.size(); }
  uint32_t MaterialOf(size_t triangle) const { return materials_[triangle]; }
  Face Corners(size_t triangle) const { return CornersOf(mesh_.triangles, triangle); }
  // All zero where there are none.
  UvTriangle Uvs(size_t triangle, size_t set) const;
  // White where there is none.
  Eigen::Array4d ColourAt(const FacePoint& point) const;
  // The unit directions in space of an image's right and up, under these UVs.
  Eigen::Matrix<double, 3, 2> Frame(size_t triangle, const UvTriangle& uvs) const;

 private:
  const Mesh& mesh_;
  Geometry flat_;
  std::vector<uint32_t> corners_;
  std::vector<uint32_t> materials_;
  std::vector<const Attribute*> uv_sets_;
  const Attribute* colours_;
};

// The images of one baked material. Occlusion, roughness and metalness share one, as glTF allows.
enum Layer : size_t { kColourLayer, kGlowLayer, kSurfaceLayer, kNormalLayer, kLayerCount };

// What the source shows at any point, as the texels of those images.
class SourceLook {
 public:
  // Decodes the textures. `source` must outlive it.
  static StatusOr<SourceLook> Of(const Asset& source, Notes& notes, const StopCheck& stop);

  // Whether the layer is more than a constant of the settings.
  bool Varies(Layer layer) const { return varies_[layer]; }
  // The settings of the material that covers most, with no textures, and neutral where layers vary.
  const Json& Settings() const { return settings_; }
  bool has_occlusion() const { return has_occlusion_; }

  // For the layers that vary. A normal is turned by `turn`, and then given in the target's `frame`.
  std::array<Eigen::Array4d, kLayerCount> At(const FacePoint& point, const Eigen::Matrix3d& turn,
                                             const Eigen::Matrix<double, 3, 2>& frame) const;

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

  explicit SourceLook(const Asset& source) : triangles_(source) {}

  StatusOr<Paint> PaintOf(const Appearance& appearance, const Material& material, Notes& notes,
                          const StopCheck& stop);
  void ChooseSettings(Json most_shown, std::span<const uint32_t> shown);
  Eigen::Array4d Sample(const std::optional<TextureUse>& use, const FacePoint& point) const;
  Eigen::Array4d NormalAt(const Paint& paint, const FacePoint& point, const Eigen::Matrix3d& turn,
                          const Eigen::Matrix<double, 3, 2>& frame) const;

  PaintedTriangles triangles_;
  std::map<uint32_t, Paint> paints_;  // by material; kNone has one too
  std::map<uint32_t, Pixels> images_;
  std::array<bool, kLayerCount> varies_ = {true};
  bool has_occlusion_ = false;
  Json settings_;
};

}  // namespace smoothmap
