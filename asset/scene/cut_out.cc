#include "asset/scene/cut_out.h"

#include <algorithm>

#include "asset/scene/tidy.h"

namespace smoothmap {
namespace {

void DropUnusedVertices(Geometry& geometry) {
  std::vector<uint32_t> kept = geometry.polygons.items;
  std::ranges::sort(kept);
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  for (uint32_t& vertex : geometry.polygons.items)
    vertex = std::ranges::lower_bound(kept, vertex) - kept.begin();
  SelectVertices(geometry, kept);
}

// `kept` has the polygons of each geometry.
void CutMesh(std::vector<std::vector<uint32_t>> kept, SceneMesh& mesh) {
  std::erase_if(mesh.primitives, [&](const Primitive& primitive) {
    return primitive.strokes.has_value() || kept[primitive.geometry].empty();
  });
  for (uint32_t g = 0; g < kept.size(); ++g) {
    if (kept[g].empty()) continue;
    std::ranges::sort(kept[g]);
    KeepPolygons(mesh, g, kept[g]);
    DropUnusedVertices(mesh.geometries[g]);
  }
  std::vector<Geometry> all = std::exchange(mesh.geometries, {});
  std::vector<uint32_t> numbers(all.size(), kNone);
  for (Primitive& primitive : mesh.primitives) {
    if (numbers[primitive.geometry] == kNone) {
      numbers[primitive.geometry] = mesh.geometries.size();
      mesh.geometries.push_back(std::move(all[primitive.geometry]));
    }
    primitive.geometry = numbers[primitive.geometry];
  }
}

}  // namespace

StatusOr<Asset> CutOut(Asset asset, const std::vector<bool>& triangles) {
  Scene& scene = asset.scene;
  std::vector<bool> emptied(scene.nodes.size(), false);
  std::map<uint32_t, std::vector<std::vector<uint32_t>>> kept_by_node;
  size_t triangle = 0;
  asset.ForEachPrimitive([&](size_t i, const Primitive& primitive) {
    const Instance& instance = asset.instances[i];
    std::vector<std::vector<uint32_t>>& kept = kept_by_node[instance.node];
    kept.resize(scene.meshes[scene.nodes[instance.node].mesh].geometries.size());
    for (uint32_t p = primitive.first_polygon; p < primitive.end_polygon; ++p) {
      if (triangles[triangle]) kept[primitive.geometry].push_back(p);
      triangle += asset.GeometryOf(instance).polygons[p].size() - 2;
    }
  });
  for (auto& [number, kept] : kept_by_node) {
    Node& node = scene.nodes[number];
    SceneMesh& mesh = scene.meshes[node.mesh];
    emptied[number] = std::ranges::all_of(kept, &std::vector<uint32_t>::empty);
    if (!emptied[number]) {
      CutMesh(std::move(kept), mesh);
      continue;
    }
    node.mesh = node.skin = kNone;
    node.weights.clear();
  }
  RemoveChannels(scene, [&](const Channel& channel) {
    return channel.path == Channel::kWeights && emptied[channel.node];
  });
  for (size_t node = 0; node < emptied.size(); ++node)
    emptied[node] = emptied[node] && scene.nodes[node].children.empty();
  for (const Skin& skin : scene.skins) {
    for (const uint32_t joint : skin.joints) emptied[joint] = false;
  }
  RemoveNodes(scene, emptied);
  RemoveUnusedMeshes(scene);
  RemoveUnusedMaterials(scene, kNone);
  return Asset::Of(std::move(scene));
}

}  // namespace smoothmap
