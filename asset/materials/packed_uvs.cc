#include "asset/materials/packed_uvs.h"

#include "asset/materials/texture_use.h"
#include "asset/scene/limits.h"

namespace smoothmap {
namespace {

// How all of a material's textures lie on one UV set, if they agree; else as the set is.
TextureUse CommonUse(const Appearance& appearance, Json& material, size_t set) {
  std::vector<TextureUse> uses;
  FilterTextureUses(material, [&](const std::string& /*role*/, Json& json) {
    const std::optional<TextureUse> use = TextureUse::Of(appearance, json);
    if (use.has_value() && use->uv_set == set) uses.push_back(*use);
    return true;
  });
  const auto agrees = [&](const TextureUse& use) { return use.LiesLike(uses[0]); };
  return !uses.empty() && std::ranges::all_of(uses, agrees) ? uses[0] : TextureUse{.uv_set = set};
}

// By material.
std::vector<Eigen::AlignedBox2d> StoredBounds(const Scene& scene, size_t set) {
  std::vector<Eigen::AlignedBox2d> bounds(scene.appearance.materials.size());
  for (const SceneMesh& mesh : scene.meshes) {
    for (const Geometry& geometry : mesh.geometries) {
      const Attribute* const uvs = geometry.Find(UvSetName(set));
      const IndexLists& polygons = geometry.polygons;
      for (size_t p = 0; uvs != nullptr && p < polygons.size(); ++p) {
        if (geometry.MaterialOf(p) == kNone) continue;
        for (size_t c = polygons.starts[p]; c < polygons.starts[p + 1]; ++c) {
          if (const uint32_t row = uvs->RowAt(polygons, c); row != kNone)
            bounds[geometry.MaterialOf(p)].extend(Eigen::Vector2d((*uvs)[row].data()));
        }
      }
    }
  }
  return bounds;
}

// Whether UVs that lie in a texture's corner, or far beyond it, come nearer to its size.
bool Unpacks(const Eigen::Affine2d& transform, const Eigen::AlignedBox2d& stored) {
  if (stored.isEmpty()) return false;
  const auto misfit = [](const Eigen::Vector2d& sizes) {
    return std::abs(std::log2(sizes.cwiseAbs().maxCoeff()));
  };
  const bool is_odd = stored.max().maxCoeff() < 0.51 || stored.sizes().maxCoeff() > 100;
  return is_odd && misfit(transform.linear() * stored.sizes()) < misfit(stored.sizes());
}

void UnpackSet(Scene& scene, size_t set) {
  const TextureUse plain{.uv_set = set};
  std::vector<Material>& materials = scene.appearance.materials;
  std::vector<TextureUse> uses(materials.size(), plain);
  std::vector<Eigen::AlignedBox2d> bounds;
  for (size_t m = 0; m < materials.size(); ++m) {
    const TextureUse use = CommonUse(scene.appearance, materials[m].gltf, set);
    if (use.LiesLike(plain)) continue;
    if (bounds.empty()) bounds = StoredBounds(scene, set);
    if (bounds[m].isEmpty() || !(scene.was_quantised || Unpacks(use.transform, bounds[m])))
      continue;
    uses[m] = use;
    FilterTextureUses(materials[m].gltf, [&](const std::string& /*role*/, Json& json) {
      if (UvSetOf(json) != set) return true;
      EraseExtension(json, "KHR_texture_transform");
      if (UvSetOf(json) != set) json["texCoord"] = set;
      return true;
    });
  }
  if (bounds.empty()) return;
  for (SceneMesh& mesh : scene.meshes) {
    for (Geometry& geometry : mesh.geometries) ApplyTextureUses(uses, geometry, set);
  }
}

}  // namespace

void UnpackUvs(Scene& scene) {
  for (size_t set = 0; set < kMaxUvSets; ++set) UnpackSet(scene, set);
}

}  // namespace smoothmap
