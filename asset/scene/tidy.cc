#include "asset/scene/tidy.h"

#include <algorithm>

#include "asset/scene/pose.h"
#include "asset/scene/vrm.h"

namespace smoothmap {
namespace {

// Keeps the items that for_each_use(visit) names by calling visit(index), and renumbers the uses.
template <typename T, typename Uses>
void KeepUsed(std::vector<T>& items, const Uses& for_each_use, size_t first_kept = kNone) {
  std::vector<uint32_t> numbers(items.size(), kNone);
  for_each_use([&](uint32_t& index) {
    if (index != kNone) numbers[index] = 0;
  });
  std::vector<T> kept;
  for (size_t i = 0; i < items.size(); ++i) {
    if (numbers[i] == kNone && i < first_kept) continue;
    numbers[i] = kept.size();
    kept.push_back(std::move(items[i]));
  }
  items = std::move(kept);
  for_each_use([&](uint32_t& index) { index = index == kNone ? kNone : numbers[index]; });
}

template <typename Visitor>
void VisitJsonIndex(Json& json, const Visitor& visit) {
  uint32_t index = IndexOrNone(json, kNone);
  visit(index);
  json = index;
}

// `nodes` with each that is gone replaced by its children.
std::vector<uint32_t> Spliced(Scene& scene, const std::vector<uint32_t>& nodes,
                              const std::vector<bool>& gone) {
  std::vector<uint32_t> spliced;
  std::vector<std::pair<uint32_t, std::optional<Eigen::Affine3d>>> pending;
  for (const uint32_t node : nodes) {
    for (pending.emplace_back(node, std::nullopt); !pending.empty();) {
      const auto [next, above] = pending.back();
      pending.pop_back();
      Transform& transform = scene.nodes[next].transform;
      const Eigen::Affine3d local =
          above.value_or(Eigen::Affine3d::Identity()) * transform.Matrix();
      if (!gone[next]) {
        if (above.has_value()) transform = Transform::NearestTo(local);
        spliced.push_back(next);
        continue;
      }
      const std::vector<uint32_t> children = std::exchange(scene.nodes[next].children, {});
      for (size_t c = children.size(); c-- > 0;) pending.emplace_back(children[c], local);
    }
  }
  return spliced;
}

void RenumberNodes(Scene& scene, const std::vector<bool>& gone) {
  std::vector<uint32_t> kept = Iota(gone.size());
  std::erase_if(kept, [&](uint32_t node) { return gone[node]; });
  std::vector<uint32_t> numbers(gone.size(), kNone);
  for (uint32_t k = 0; k < kept.size(); ++k) numbers[kept[k]] = k;
  RenumberVrmNodes(scene, numbers);
  KeepUsed(scene.skins, [&](const auto& visit) {
    for (Node& node : scene.nodes) visit(node.skin);
  });
  KeepUsed(scene.nodes, [&](const auto& visit) {
    std::ranges::for_each(kept, visit);
    for (RootList& list : scene.root_lists) std::ranges::for_each(list.roots, visit);
    for (Node& node : scene.nodes) std::ranges::for_each(node.children, visit);
    for (Skin& skin : scene.skins) {
      std::ranges::for_each(skin.joints, visit);
      visit(skin.skeleton);
    }
    for (Animation& animation : scene.animations) {
      for (Channel& channel : animation.channels) visit(channel.node);
    }
  });
}

}  // namespace

std::vector<std::string> OpaqueExtensions(const Scene& scene) {
  std::vector<std::string> opaque;
  for (const std::string& name : scene.extensions_used) {
    const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
    const bool known = name.starts_with("KHR_materials_") || has("_texture_") || has("_xmp") ||
                       name == "KHR_lights_punctual" || name == "KHR_node_visibility";
    if (!known || name == "KHR_materials_variants") opaque.push_back(name);
  }
  return opaque;
}

std::vector<std::string> UnknownExtensions(const Scene& scene) {
  std::vector<std::string> unknown = OpaqueExtensions(scene);
  std::erase_if(unknown, IsVrmExtension);
  return unknown;
}

void UnshareMeshes(Scene& scene) {
  std::vector<size_t> users(scene.meshes.size(), 0);
  for (const Node& node : scene.nodes) {
    if (node.mesh != kNone) ++users[node.mesh];
  }
  const std::vector<uint32_t> shown = Pose(scene).shown;
  for (size_t i = shown.size(); i-- > 0;) {
    uint32_t& mesh = scene.nodes[shown[i]].mesh;
    if (mesh == kNone || users[mesh]-- == 1) continue;
    scene.meshes.push_back(scene.meshes[mesh]);
    mesh = scene.meshes.size() - 1;
  }
}

void RemoveNodes(Scene& scene, const std::vector<bool>& gone) {
  for (Animation& animation : scene.animations) {
    std::erase_if(animation.channels, [&](const Channel& channel) {
      return channel.node != kNone && gone[channel.node];
    });
  }
  std::erase_if(scene.animations,
                [](const Animation& animation) { return animation.channels.empty(); });
  if (!UnknownExtensions(scene).empty()) return;
  for (RootList& list : scene.root_lists) list.roots = Spliced(scene, list.roots, gone);
  for (uint32_t node = 0; node < gone.size(); ++node) {
    if (!gone[node]) scene.nodes[node].children = Spliced(scene, scene.nodes[node].children, gone);
  }
  RenumberNodes(scene, gone);
}

void KeepPolygons(SceneMesh& mesh, uint32_t geometry, std::span<const uint32_t> kept) {
  SelectPolygons(mesh.geometries[geometry], kept);
  std::vector<Primitive> left;
  for (Primitive& primitive : mesh.primitives) {
    if (primitive.geometry == geometry) {
      const bool had_some = primitive.first_polygon < primitive.end_polygon;
      for (uint32_t* place : {&primitive.first_polygon, &primitive.end_polygon})
        *place = std::ranges::lower_bound(kept, *place) - kept.begin();
      if (had_some && primitive.first_polygon == primitive.end_polygon) continue;
    }
    left.push_back(std::move(primitive));
  }
  mesh.primitives = std::move(left);
}

std::vector<std::string> RemoveChannels(Scene& scene,
                                        absl::FunctionRef<bool(const Channel&)> gone) {
  std::vector<std::string> names;
  for (Animation& animation : scene.animations) {
    if (std::erase_if(animation.channels, gone) > 0) names.push_back(animation.name);
  }
  std::erase_if(scene.animations,
                [](const Animation& animation) { return animation.channels.empty(); });
  return names;
}

void RemoveUnusedMeshes(Scene& scene) {
  if (!OpaqueExtensions(scene).empty()) return;
  KeepUsed(scene.meshes, [&](const auto& visit) {
    for (Node& node : scene.nodes) visit(node.mesh);
  });
}

void RemoveUnusedMaterials(Scene& scene, size_t count) {
  if (!OpaqueExtensions(scene).empty()) return;
  const auto for_each_use = [&](const auto& visit) {
    for (SceneMesh& mesh : scene.meshes) {
      for (Geometry& geometry : mesh.geometries)
        std::ranges::for_each(geometry.polygon_materials, visit);
      for (Primitive& primitive : mesh.primitives) {
        if (primitive.strokes.has_value()) visit(primitive.strokes->material);
      }
    }
  };
  KeepUsed(scene.appearance.materials, for_each_use, count);
  RemoveUnusedTextures(scene);
}

void RemoveUnusedTextures(Scene& scene) {
  if (!OpaqueExtensions(scene).empty()) return;
  Appearance& appearance = scene.appearance;
  KeepUsed(appearance.textures, [&](const auto& visit) {
    for (Material& material : appearance.materials) {
      FilterTextureUses(material.gltf, [&](const std::string& /*role*/, Json& use) {
        VisitJsonIndex(use["index"], visit);
        return true;
      });
    }
  });
  KeepUsed(appearance.samplers, [&](const auto& visit) {
    for (Json& texture : appearance.textures) {
      if (texture.contains("sampler")) VisitJsonIndex(texture["sampler"], visit);
    }
  });
  KeepUsed(appearance.images, [&](const auto& visit) {
    for (Json& texture : appearance.textures)
      ForEachImageOf(texture, [&](Json& index) { VisitJsonIndex(index, visit); });
    for (Material& material : appearance.materials) {
      for (MaterialMap& map : material.maps) visit(map.image);
    }
  });
}

}  // namespace smoothmap
