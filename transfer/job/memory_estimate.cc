#include "transfer/job/memory_estimate.h"

#include "asset/image/pixels.h"
#include "core/base/bytes.h"
#include "transfer/looks/source_look.h"
#include "transfer/morphs/morphs.h"
#include "transfer/rig/rig_fit.h"

namespace smoothmap {
namespace {

// With a mesh counted for each node that shows it, as an edit needs.
size_t HeldBytes(const Asset& asset) {
  // A node is written as JSON, and a material with a primitive of its own.
  size_t bytes = 500 * asset.scene.nodes.size() + 1500 * asset.scene.appearance.materials.size();
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    bytes += BytesOf(geometry.positions, geometry.polygons.starts, geometry.polygons.items,
                     geometry.skin.influences, geometry.groupings);
    for (const auto& [name, attribute] : geometry.attributes)
      bytes += BytesOf(attribute.values, attribute.corner_rows);
    for (const MorphTarget& target : geometry.targets) {
      for (const auto& [name, rows] : target) bytes += BytesOf(rows.vertices, rows.values);
    }
  }
  for (const Image& image : asset.scene.appearance.images) bytes += image.bytes.size();
  return bytes;
}

// A bake decodes the source's textures, and GLB needs those of other formats converted.
size_t DecodedBytes(const Asset& asset, bool baked) {
  size_t bytes = 0;
  for (const Image& image : asset.scene.appearance.images) {
    const std::string_view kind = ImageExtensionOf(image.bytes);
    const bool converted = kind.empty() || (kind == ".webp" && !asset.scene.from_gltf);
    if (!baked && !converted) continue;
    const auto [width, height] = Pixels::SizeOf(image.bytes).value_or(std::array{0, 0});
    bytes += size_t{converted ? 20U : 12U} * width * height;
  }
  return bytes;
}

// Each primitive lists every morph target, and each mesh gets a weight for each at every key.
size_t MorphListBytes(const Asset& source, const Asset& target) {
  const size_t carried = ShownMorphs(source).size();
  size_t listed = 0;
  size_t weights = 0;
  for (const Instance& instance : target.instances) {
    if (instance.geometry != 0) continue;
    const SceneMesh& mesh = target.scene.meshes[target.scene.nodes[instance.node].mesh];
    listed += carried * (mesh.primitives.size() + target.scene.appearance.materials.size());
    weights += carried + mesh.morph_names.size();
  }
  size_t keys = 0;
  for (const Asset* asset : {&source, &target}) {
    for (const Animation& animation : asset->scene.animations) {
      for (const Channel& channel : animation.channels) {
        if (channel.path == Channel::kWeights)
          keys += channel.keys.rows_per_key() * channel.keys.times.size();
      }
    }
  }
  return 1000 * listed + 16 * keys * weights;
}

}  // namespace

size_t TransferBytes(const Asset& source, const Asset& target, const TransferOptions& options) {
  const auto size_of = [](const Mesh& mesh) {
    return mesh.vertex_count() + mesh.triangle_count() / 2;
  };
  const size_t uv_sets = std::max(source.UvSetCount(), target.UvSetCount());
  const size_t side = options.bake ? BakeSize(source, options.bake->size).value_or(0) : 0;
  // Two solids of bounded size, each mesh's outline, and a stand-in with its first maps.
  const size_t guide =
      IsRigged(source) ? (size_t{5} << 20U) + 250 * (size_of(source.mesh) + size_of(target.mesh))
                       : 0;
  // The link copies both surfaces; a bake has their tangents, and for each texel an owner, four
  // layers and their files.
  return guide + 3 * (HeldBytes(source) + HeldBytes(target)) +
         (options.bake ? 900 : 300) * (size_of(source.mesh) + size_of(target.mesh)) +
         (100 + 100 * uv_sets) * size_of((options.wrap ? source : target).mesh) +
         DecodedBytes(source, options.bake.has_value()) + DecodedBytes(target, false) +
         56 * side * side + (options.wrap ? 0 : MorphListBytes(source, target));
}

size_t ResultPreviewBytes(const Asset& result) {
  return std::min(DecodedBytes(result, true), 12 * SourceLook::kMostShownTexels) +
         2 * HeldBytes(result) + 400 * result.mesh.vertex_count();
}

}  // namespace smoothmap
