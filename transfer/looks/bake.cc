#include "transfer/looks/bake.h"

#include <algorithm>

#include "asset/image/png.h"
#include "asset/scene/limits.h"
#include "asset/scene/materials.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "transfer/looks/charts.h"
#include "transfer/looks/filled.h"
#include "transfer/looks/relief.h"

namespace smoothmap {
namespace {

bool HasALook(const Asset& asset) {
  return !asset.ShownMaterials().empty() || asset.Has(kVertexColours);
}

Status CheckCharts(const std::vector<Chart>& charts, int size) {
  constexpr double kMostOverdraw = 64;
  if (charts.size() * size * size > kMaxTexels) {
    return InvalidArgument(
        "target: its {} materials and tiles would take {} pixels, the limit is {}; lower "
        "--bake-size",
        charts.size(), charts.size() * size * size, kMaxTexels);
  }
  bool any = false;
  for (const Chart& chart : charts) {
    const double overdraw = TexelMap::Overdraw(chart.uvs, size);
    any = any || overdraw > 0;
    if (overdraw <= kMostOverdraw + 16.0 * static_cast<double>(chart.uvs.size()) / size / size)
      continue;
    return InvalidArgument(
        "target: the UVs of {} cover a texture {:.0f} times, the limit is {}; unwrap it anew",
        Quoted(chart.name), overdraw, kMostOverdraw);
  }
  return any ? OkStatus()
             : InvalidArgument(
                   "target: it has no UVs to bake into; unwrap it, or leave out --bake");
}

Status CheckNoKtx(const Asset& source) {
  const Appearance& appearance = source.scene.appearance;
  for (const uint32_t shown : source.ShownMaterials()) {
    Material material = appearance.materials[shown];
    std::vector<uint32_t> images;
    for (const MaterialMap& map : material.maps) images.push_back(map.image);
    FilterTextureUses(material.gltf, [&](const std::string& /*role*/, Json& json) {
      if (const auto use = TextureUse::Of(appearance, json)) images.push_back(use->image);
      return true;
    });
    for (const uint32_t image : images) {
      if (ImageExtensionOf(appearance.images[image].bytes) != ".ktx2") continue;
      return InvalidArgument(
          "source: the material {} has a KTX2 texture, which is not decoded; bake from a copy with "
          "PNG, JPEG or WebP textures, or leave out --bake to pass it on with the source's UVs",
          Quoted(material.name));
    }
  }
  return OkStatus();
}

// Whether next to no texel tilts by more than two degrees.
bool IsFlat(const Pixels& normals) {
  constexpr double kLeastTilt = 4.5;
  constexpr size_t kTexelsForOne = 10'000;
  const size_t tilted = std::ranges::count_if(normals.texels, [](const Pixels::Texel& texel) {
    return Eigen::Vector2d(texel[0] - 127.5, texel[1] - 127.5).norm() > kLeastTilt;
  });
  return tilted <= normals.texels.size() / kTexelsForOne;
}

class Baker {
 public:
  // The last three must outlive it.
  Baker(int size, bool draws_look, const Correspondence& link, const SourceLook& look,
        const Relief* relief)
      : size_(size), draws_look_(draws_look), link_(link), look_(look), relief_(relief) {}

  using Files = std::array<std::string, kLayerCount>;  // empty for a layer that does not vary

  StatusOr<Files> Draw(const Chart& chart, const TexelMap& map) const {
    SM_ASSIGN_OR_RETURN(Layers layers, DrawLayers(chart, map));
    if (!look_.Varies(kNormalLayer) && IsFlat(layers[kNormalLayer])) layers[kNormalLayer] = {};
    std::vector<Pixels*> drawn;
    for (Pixels& layer : layers) {
      if (!layer.texels.empty()) drawn.push_back(&layer);
    }
    SM_RETURN_IF_ERROR(map.Pad(drawn, link_.stop()));
    Files files;
    ForEachBlock(kLayerCount, 1, [&](size_t layer, size_t /*end*/) {
      if (!layers[layer].texels.empty()) files[layer] = FormatPng(layers[layer], link_.stop());
    });
    SM_RETURN_IF_ERROR(CheckStop(link_.stop()));
    return files;
  }

  // Returns its number.
  uint32_t AddMaterial(const Chart& chart, Files files, bool repeats, Appearance& to) const {
    Material material{.name = "", .gltf = look_.Settings(), .hides_colours = draws_look_};
    if (!draws_look_ && chart.material != kNone) material = to.materials[chart.material];
    material.name = chart.name;
    std::array<Json, kLayerCount> uses;
    for (size_t layer = 0; layer < kLayerCount; ++layer) {
      if (files[layer].empty()) continue;
      uses[layer] = {{"index", to.textures.size()}};
      to.textures.push_back({{"source", to.images.size()}, {"sampler", to.samplers.size()}});
      to.images.emplace_back().bytes = std::move(files[layer]);
    }
    const Tiling tiling = repeats ? Tiling::kRepeat : Tiling::kClamp;
    to.samplers.push_back({{"wrapS", tiling}, {"wrapT", tiling}});
    if (material.is_gltf()) {
      SetTextures(uses, material.gltf);
    } else {
      std::erase_if(material.maps, [](const MaterialMap& map) {
        return KeywordOf(map.statement) == "norm" || KeywordOf(map.statement) == "map_kn";
      });
      material.maps.push_back({"norm", static_cast<uint32_t>(to.images.size() - 1)});
    }
    to.materials.push_back(std::move(material));
    return to.materials.size() - 1;
  }

 private:
  using Layers = std::array<Pixels, kLayerCount>;

  StatusOr<Layers> DrawLayers(const Chart& chart, const TexelMap& map) const {
    Layers layers;
    for (size_t layer = 0; layer < kLayerCount; ++layer) {
      if (layer == kNormalLayer ? relief_ == nullptr
                                : !draws_look_ || !look_.Varies(static_cast<Layer>(layer)))
        continue;
      layers[layer] = {size_, size_, {}};
      SM_ASSIGN_OR_RETURN(
          layers[layer].texels,
          Filled(map.owners().size(), Pixels::Texel{128, 128, 255, 255}, link_.stop()));
    }
    SM_RETURN_IF_ERROR(ForEachIndex(map.owners().size(), link_.stop(), [&](size_t texel) {
      const auto [owner, second, third] = map.owners()[texel];
      if (owner == kNone) return;
      const size_t triangle = chart.triangles[owner];
      const Vec3 weights(1.0 - second - third, second, third);
      const FacePoint point = link_.PointBetween(link_.Corners(kTarget, triangle), weights);
      std::array<Eigen::Array4d, kLayerCount> values = look_.At(point);
      if (relief_ != nullptr)
        values[kNormalLayer].head<3>() = 0.5 * relief_->At(triangle, weights, point).array() + 0.5;
      for (size_t layer = 0; layer < kLayerCount; ++layer) {
        if (!layers[layer].texels.empty())
          layers[layer].texels[texel] = Pixels::ToTexel(values[layer]);
      }
    }));
    return layers;
  }

  void SetTextures(const std::array<Json, kLayerCount>& uses, Json& json) const {
    if (!uses[kNormalLayer].is_null()) json["normalTexture"] = uses[kNormalLayer];
    if (!draws_look_) return;
    json["pbrMetallicRoughness"]["baseColorTexture"] = uses[kColourLayer];
    if (look_.Varies(kSurfaceLayer))
      json["pbrMetallicRoughness"]["metallicRoughnessTexture"] = uses[kSurfaceLayer];
    if (look_.has_occlusion()) json["occlusionTexture"] = uses[kSurfaceLayer];
    if (look_.Varies(kGlowLayer)) json["emissiveTexture"] = uses[kGlowLayer];
  }

  int size_;
  bool draws_look_;
  const Correspondence& link_;
  const SourceLook& look_;
  const Relief* relief_;  // null if there are no normals to draw
};

struct BakedTriangles {
  std::vector<uint32_t> materials;          // of them all
  std::vector<uint32_t> with_normals = {};  // those that have got a normal map
};

Status BakeChart(const Baker& baker, const Chart& chart, const TexelMap& map,
                 const Allowance& allowance, Appearance& appearance, BakedTriangles& baked) {
  SM_ASSIGN_OR_RETURN(Baker::Files files, baker.Draw(chart, map));
  size_t bytes = 0;
  for (const std::string& file : files) bytes += file.size();
  if (bytes == 0) return OkStatus();
  if (!files[kNormalLayer].empty())
    std::ranges::copy(chart.triangles, std::back_inserter(baked.with_normals));
  const uint32_t material = baker.AddMaterial(chart, std::move(files), map.repeats(), appearance);
  for (const uint32_t triangle : chart.triangles) baked.materials[triangle] = material;
  return Ask(allowance, 3 * bytes);  // they are copied into the file as that grows
}

// By instance and polygon.
std::vector<std::vector<uint32_t>> ByPolygon(const Asset& asset,
                                             std::span<const uint32_t> by_triangle) {
  std::vector<std::vector<uint32_t>> chosen;
  chosen.reserve(asset.instances.size());
  for (const Instance& instance : asset.instances)
    chosen.emplace_back(asset.GeometryOf(instance).polygons.size(), kNone);
  size_t triangle = 0;
  asset.ForEachPrimitive([&](size_t i, const Primitive& primitive) {
    const IndexLists& polygons = asset.GeometryOf(asset.instances[i]).polygons;
    for (size_t p = primitive.first_polygon; p < primitive.end_polygon; ++p) {
      chosen[i][p] = by_triangle[triangle];
      triangle += polygons[p].size() - 2;
    }
  });
  return chosen;
}

}  // namespace

StatusOr<int> BakeSize(const Asset& source, std::optional<size_t> asked) {
  constexpr size_t kLeastDefault = 1024;
  size_t largest = kLeastDefault;
  size_t texels = 0;
  const std::vector<Image>& images = source.scene.appearance.images;
  for (size_t i = 0; i < images.size(); ++i) {
    const StatusOr<std::array<int, 2>> size = Pixels::SizeOf(images[i].bytes);
    if (absl::IsUnimplemented(size.status())) continue;  // refused later, if it is needed
    const std::string name =
        images[i].path.empty() ? fmt::format("images[{}]", i) : Quoted(images[i].path);
    SM_RETURN_IF_ERROR(At("source: the texture " + name, size.status()));
    largest = std::max<size_t>(largest, std::ranges::max(*size));
    texels += static_cast<size_t>((*size)[0]) * (*size)[1];
  }
  if (texels > kMaxTexels)
    return InvalidArgument("source: its textures have {} pixels, the limit is {}", texels,
                           kMaxTexels);
  if (asked.value_or(1) < 1 || asked.value_or(1) > kMaxBakeSide)
    return InvalidArgument("the size to bake is {}, must be from 1 to {}", *asked, kMaxBakeSide);
  return static_cast<int>(asked.value_or(std::min(largest, kMaxBakeSide)));
}

Status CheckBake(const Asset& source, const Asset& target, const BakeOptions& options) {
  if (!HasALook(source) && source.mesh.triangles.empty())
    return InvalidArgument("source: it has no faces, materials or vertex colours to bake");
  SM_RETURN_IF_ERROR(CheckNoKtx(source));
  SM_ASSIGN_OR_RETURN(const int side, BakeSize(source, options.size));
  const std::vector<Chart> charts = ChartsOf(target, options.spared);
  if (charts.empty() && !target.mesh.triangles.empty())
    return InvalidArgument("target: all of it is spared, so nothing is left to bake into");
  return CheckCharts(charts, side);
}

Status Bake(const Correspondence& link, const Asset& source, Asset& target,
            const BakeOptions& options, const Allowance& allowance, Notes& notes) {
  SM_ASSIGN_OR_RETURN(const int side, BakeSize(source, options.size));
  const std::vector<Chart> charts = ChartsOf(target, options.spared);
  SM_RETURN_IF_ERROR(CheckCharts(charts, side));
  SM_ASSIGN_OR_RETURN(const SourceLook look, SourceLook::Of(source, notes, link.stop()));
  const PaintedTriangles triangles(target);
  const TangentSpace frames(
      target, [&](size_t triangle) { return triangles.Uvs(triangle, 0); }, link.stop());
  std::optional<Relief> relief;
  if (!source.mesh.triangles.empty()) {
    SM_ASSIGN_OR_RETURN(Relief found, Relief::Of(link, source, look, frames));
    if (found.has_geometry() || look.Varies(kNormalLayer)) relief.emplace(std::move(found));
  }
  const bool has_look = HasALook(source);
  const Baker baker(side, has_look, link, look, relief.has_value() ? &*relief : nullptr);
  const size_t first_new = target.scene.appearance.materials.size();
  BakedTriangles baked{triangles.materials()};
  for (const Chart& chart : charts) {
    if (TexelMap::Overdraw(chart.uvs, side) == 0) {
      notes.Add("the target's faces of {} have no UVs to bake into, and stay as they were",
                Quoted(chart.name));
      continue;
    }
    SM_ASSIGN_OR_RETURN(const TexelMap map, TexelMap::Of(chart.uvs, side, link.stop()));
    if (map.overlap() > 0.01) {
      notes.Add(
          "the target's UVs of {} overlap on {:.0f}% of their area, where the first face shows",
          Quoted(chart.name), 100 * std::min(map.overlap(), 1.0));
    }
    SM_RETURN_IF_ERROR(BakeChart(baker, chart, map, allowance, target.scene.appearance, baked));
  }
  if (!has_look) {
    notes.Add("the source has no materials or vertex colours, {}",
              baked.with_normals.empty()
                  ? "and no detail that the target lacks, so nothing is baked"
                  : "so the target keeps its look, with a new normal map in place of any old one");
    if (baked.with_normals.empty()) return OkStatus();
  }
  frames.ImposeOn(target, baked.with_normals, notes);
  const std::vector<std::string> replaced =
      AssignMaterials(target, ByPolygon(target, baked.materials), first_new, notes);
  if (has_look) CreditLook(source.scene, replaced, target.scene, notes);
  return OkStatus();
}

}  // namespace smoothmap
