#include "transfer/looks/bake.h"

#include <algorithm>

#include "asset/image/png.h"
#include "asset/scene/limits.h"
#include "asset/scene/materials.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "transfer/looks/filled.h"
#include "transfer/looks/source_look.h"

namespace smoothmap {
namespace {

// The target's triangles that have one material.
struct Chart {
  std::vector<uint32_t> triangles;
  std::vector<UvTriangle> uvs;
};

std::map<uint32_t, Chart> ChartsOf(const PaintedTriangles& target) {
  std::map<uint32_t, Chart> charts;
  for (uint32_t t = 0; t < target.size(); ++t) {
    Chart& chart = charts[target.MaterialOf(t)];
    chart.triangles.push_back(t);
    chart.uvs.push_back(target.Uvs(t, 0));
  }
  return charts;
}

std::string NameOf(uint32_t material, const Asset& target) {
  return material == kNone ? "baked" : target.scene.appearance.materials[material].name;
}

Status CheckCharts(const std::map<uint32_t, Chart>& charts, const Asset& target, int size) {
  constexpr double kMostOverdraw = 64;
  if (charts.size() * size * size > kMaxTexels) {
    return InvalidArgument(
        "target: its {} materials would take {} pixels, the limit is {}; lower --bake-size",
        charts.size(), charts.size() * size * size, kMaxTexels);
  }
  bool any = false;
  for (const auto& [material, chart] : charts) {
    const double overdraw = TexelMap::Overdraw(chart.uvs, size);
    any = any || overdraw > 0;
    if (overdraw <= kMostOverdraw + 16.0 * static_cast<double>(chart.uvs.size()) / size / size)
      continue;
    return InvalidArgument(
        "target: the UVs of {} cover a texture {:.0f} times, the limit is {}; unwrap it anew",
        Quoted(NameOf(material, target)), overdraw, kMostOverdraw);
  }
  return any ? OkStatus()
             : InvalidArgument(
                   "target: it has no UVs to bake into; unwrap it, or leave out --bake");
}

using Layers = std::array<Pixels, kLayerCount>;  // empty for one that does not vary

StatusOr<Layers> DrawLayers(const Correspondence& link, const SourceLook& look,
                            const PaintedTriangles& target, const Chart& chart, const TexelMap& map,
                            int size) {
  Layers layers;
  std::vector<Pixels*> drawn;
  for (size_t layer = 0; layer < kLayerCount; ++layer) {
    if (!look.Varies(static_cast<Layer>(layer))) continue;
    layers[layer] = {size, size, {}};
    SM_ASSIGN_OR_RETURN(
        layers[layer].texels,
        Filled(map.owners().size(), Pixels::Texel{128, 128, 255, 255}, link.stop()));
    drawn.push_back(&layers[layer]);
  }
  SM_RETURN_IF_ERROR(ForEachIndex(map.owners().size(), link.stop(), [&](size_t texel) {
    const auto [owner, second, third] = map.owners()[texel];
    if (owner == kNone) return;
    const size_t triangle = chart.triangles[owner];
    const FacePoint point =
        link.PointBetween(target.Corners(triangle), {1.0 - second - third, second, third});
    const uint32_t near = link.Corners(kSource, point.face)[point.HeaviestCorner()];
    const auto values =
        look.At(point, link.motion().similarities[near], target.Frame(triangle, chart.uvs[owner]));
    for (size_t layer = 0; layer < kLayerCount; ++layer) {
      if (!layers[layer].texels.empty())
        layers[layer].texels[texel] = Pixels::ToTexel(values[layer]);
    }
  }));
  SM_RETURN_IF_ERROR(map.Pad(drawn, link.stop()));
  return layers;
}

// Returns the bytes of its images.
StatusOr<size_t> AddMaterial(const std::string& name, const Layers& layers, const SourceLook& look,
                             bool repeats, const StopCheck& stop, Appearance& baked) {
  std::array<std::string, kLayerCount> files;
  ForEachBlock(kLayerCount, 1, [&](size_t layer, size_t /*end*/) {
    if (!layers[layer].texels.empty()) files[layer] = FormatPng(layers[layer], stop);
  });
  SM_RETURN_IF_ERROR(CheckStop(stop));
  size_t bytes = 0;
  std::array<Json, kLayerCount> uses;
  const Tiling tiling = repeats ? Tiling::kRepeat : Tiling::kClamp;
  for (size_t layer = 0; layer < kLayerCount; ++layer) {
    if (files[layer].empty()) continue;
    uses[layer] = {{"index", baked.textures.size()}};
    baked.textures.push_back({{"source", baked.images.size()}, {"sampler", baked.samplers.size()}});
    bytes += files[layer].size();
    baked.images.emplace_back().bytes = std::move(files[layer]);
  }
  baked.samplers.push_back({{"wrapS", tiling}, {"wrapT", tiling}});
  Json json = look.Settings();
  json["pbrMetallicRoughness"]["baseColorTexture"] = uses[kColourLayer];
  if (look.Varies(kSurfaceLayer))
    json["pbrMetallicRoughness"]["metallicRoughnessTexture"] = uses[kSurfaceLayer];
  if (look.has_occlusion()) json["occlusionTexture"] = uses[kSurfaceLayer];
  if (look.Varies(kGlowLayer)) json["emissiveTexture"] = uses[kGlowLayer];
  if (look.Varies(kNormalLayer)) json["normalTexture"] = uses[kNormalLayer];
  baked.materials.push_back({.name = name, .gltf = std::move(json), .hides_colours = true});
  return bytes;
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

Status CheckBake(const Asset& source, const Asset& target, std::optional<size_t> size) {
  if (source.ShownMaterials().empty() && !source.Has(kVertexColours))
    return InvalidArgument("source: it has no materials or vertex colours to bake");
  SM_ASSIGN_OR_RETURN(const int side, BakeSize(source, size));
  return CheckCharts(ChartsOf(PaintedTriangles(target)), target, side);
}

Status Bake(const Correspondence& link, const Asset& source, Asset& target,
            std::optional<size_t> size, const Allowance& allowance, Notes& notes) {
  SM_ASSIGN_OR_RETURN(const int side, BakeSize(source, size));
  const PaintedTriangles triangles(target);
  const std::map<uint32_t, Chart> charts = ChartsOf(triangles);
  SM_RETURN_IF_ERROR(CheckCharts(charts, target, side));
  SM_ASSIGN_OR_RETURN(const SourceLook look, SourceLook::Of(source, notes, link.stop()));
  Appearance baked;
  std::map<uint32_t, uint32_t> new_numbers;
  for (const auto& [material, chart] : charts) {
    const std::string name = NameOf(material, target);
    new_numbers[material] = kNone;
    if (TexelMap::Overdraw(chart.uvs, side) == 0) {
      notes.Add("the target's faces of {} have no UVs to bake into, and get no material",
                Quoted(name));
      continue;
    }
    SM_ASSIGN_OR_RETURN(const TexelMap map, TexelMap::Of(chart.uvs, side, link.stop()));
    if (map.overlap() > 0.01) {
      notes.Add(
          "the target's UVs of {} overlap on {:.0f}% of their area, where the first face shows",
          Quoted(name), 100 * std::min(map.overlap(), 1.0));
    }
    new_numbers[material] = baked.materials.size();
    SM_ASSIGN_OR_RETURN(const Layers layers, DrawLayers(link, look, triangles, chart, map, side));
    SM_ASSIGN_OR_RETURN(const size_t bytes,
                        AddMaterial(name, layers, look, map.repeats(), link.stop(), baked));
    SM_RETURN_IF_ERROR(Ask(allowance, 3 * bytes));  // they are copied into the file as that grows
  }
  std::vector<std::vector<uint32_t>> chosen;
  for (const Instance& instance : target.instances) {
    const Geometry& geometry = target.GeometryOf(instance);
    std::vector<uint32_t>& own = chosen.emplace_back(geometry.polygons.size());
    for (size_t p = 0; p < own.size(); ++p) own[p] = new_numbers.at(geometry.MaterialOf(p));
  }
  ReplaceMaterials(target, std::move(baked), std::move(chosen), source.scene, notes);
  return OkStatus();
}

}  // namespace smoothmap
