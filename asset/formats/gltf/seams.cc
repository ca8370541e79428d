#include <algorithm>

#include "asset/formats/gltf/conform.h"

namespace smoothmap::gltf {
namespace {

void SplitVertices(Geometry& geometry) {
  std::vector<Attribute*> by_corner;
  for (auto& [name, attribute] : geometry.attributes) {
    if (!attribute.corner_rows.empty()) by_corner.push_back(&attribute);
  }
  if (by_corner.empty()) return;
  const CornerKinds kinds = SortCorners(geometry, [&](size_t a, size_t b) {
    return std::ranges::all_of(by_corner, [&](const Attribute* attribute) {
      const uint32_t first = attribute->corner_rows[a];
      const uint32_t second = attribute->corner_rows[b];
      return first == second || (first != kNone && second != kNone &&
                                 std::ranges::equal((*attribute)[first], (*attribute)[second]));
    });
  });
  SelectVertices(geometry, kinds.vertex);
  geometry.polygons.items = kinds.of_corner;
  for (Attribute* const attribute : by_corner) {
    UseRowsOf(kinds, *attribute);
    attribute->corner_rows.clear();
  }
}

// Keeps the triangles that use a copy, or else those that use none. Returns, for each old triangle
// and for the end, how many were kept before it.
std::vector<uint32_t> KeepTriangles(Geometry& geometry, size_t own_vertices, bool at_seams) {
  Geometry old;
  std::swap(old.polygons, geometry.polygons);
  std::swap(old.polygon_materials, geometry.polygon_materials);
  std::vector<uint32_t> before = {0};
  std::vector<uint32_t>& corners = geometry.polygons.items;
  for (size_t p = 0; p < old.polygons.size(); ++p) {
    if ((std::ranges::max(old.polygons[p]) >= own_vertices) == at_seams) {
      corners.insert(corners.end(), old.polygons[p].begin(), old.polygons[p].end());
      geometry.polygons.starts.push_back(corners.size());
      geometry.polygon_materials.push_back(old.MaterialOf(p));
    }
    before.push_back(geometry.polygons.size());
  }
  std::vector<uint32_t> kept = at_seams ? corners : Iota(own_vertices);
  std::ranges::sort(kept);
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  for (uint32_t& vertex : corners) vertex = std::ranges::lower_bound(kept, vertex) - kept.begin();
  SelectVertices(geometry, kept);
  return before;
}

void KeepTriangles(SceneMesh& mesh, std::span<const size_t> own_vertices, bool at_seams) {
  std::vector<std::vector<uint32_t>> before;
  for (size_t g = 0; g < mesh.geometries.size(); ++g)
    before.push_back(KeepTriangles(mesh.geometries[g], own_vertices[g], at_seams));
  for (Primitive& primitive : mesh.primitives) {
    primitive.first_polygon = before[primitive.geometry][primitive.first_polygon];
    primitive.end_polygon = before[primitive.geometry][primitive.end_polygon];
    if (at_seams) primitive.strokes.reset();
  }
}

// Moves the triangles along a node's seams to a new node, after all others, that moves as it does.
void MoveSeams(Scene& scene, const Pose& pose, uint32_t node,
               std::span<const size_t> own_vertices) {
  SceneMesh seams = scene.meshes[scene.nodes[node].mesh];
  KeepTriangles(scene.meshes[scene.nodes[node].mesh], own_vertices, false);
  KeepTriangles(seams, own_vertices, true);
  seams.name += "_seams";
  const Node& own = scene.nodes[node];
  const uint32_t added = scene.AddNode({own.name + "_seams",
                                        {},
                                        Transform::NearestTo(pose.worlds[node]),
                                        static_cast<uint32_t>(scene.meshes.size()),
                                        own.skin,
                                        own.weights},
                                       kNone);
  scene.meshes.push_back(std::move(seams));
  for (Animation& animation : scene.animations) {
    for (size_t c = animation.channels.size(); c-- > 0;) {
      const Channel& channel = animation.channels[c];
      if (channel.node == node && channel.path == Channel::kWeights)
        animation.channels.emplace_back(Channel(channel)).node = added;
    }
  }
}

// Whether each node's place could not be given to a root: it is animated, or sheared.
std::vector<bool> TiedToParents(const Scene& scene, const Pose& pose) {
  std::vector<bool> tied(scene.nodes.size(), false);
  for (const Animation& animation : scene.animations) {
    for (const Channel& channel : animation.channels) {
      if (channel.moves_node()) tied[channel.node] = true;
    }
  }
  for (const Skin& skin : scene.skins) {
    for (const uint32_t joint : skin.joints) tied[joint] = true;
  }
  for (const uint32_t node : pose.order) {
    const Eigen::Affine3d& world = pose.worlds[node];
    tied[node] = tied[node] || (pose.parents[node] != kNone && tied[pose.parents[node]]) ||
                 !Transform::NearestTo(world).Matrix().linear().isApprox(world.linear(), 1e-5);
  }
  return tied;
}

}  // namespace

void SplitSeams(Scene& scene, Notes& notes) {
  std::vector<std::vector<size_t>> own_vertices(scene.meshes.size());
  std::vector<size_t> first_split(scene.meshes.size(), kNone);  // geometry
  for (size_t m = 0; m < scene.meshes.size(); ++m) {
    for (Geometry& geometry : scene.meshes[m].geometries) {
      const size_t count = own_vertices[m].emplace_back(geometry.vertex_count());
      SplitVertices(geometry);
      if (geometry.vertex_count() > count)
        first_split[m] = std::min(first_split[m], own_vertices[m].size() - 1);
    }
  }
  if (!scene.from_gltf) return;
  // Such a scene has seams only from a transfer, which gave each node its own mesh.
  const Pose pose(scene);
  const std::vector<bool> tied = TiedToParents(scene, pose);
  std::vector<uint32_t> nodes = pose.shown;
  std::erase_if(nodes, [&](uint32_t node) { return scene.nodes[node].mesh == kNone; });
  for (const uint32_t node : nodes) {
    const size_t mesh = scene.nodes[node].mesh;
    if (first_split[mesh] == kNone) continue;
    if (node == nodes.back() && first_split[mesh] + 1 == own_vertices[mesh].size()) continue;
    if (scene.nodes[node].skin == kNone && tied[node]) {
      notes.Add("the copies that seams need renumber the vertices after a rigid, moving mesh");
      continue;
    }
    MoveSeams(scene, pose, node, own_vertices[mesh]);
    notes.Add(
        "triangles along UV seams are in nodes named NAME_seams, so that every vertex keeps "
        "its number");
  }
}

}  // namespace smoothmap::gltf
