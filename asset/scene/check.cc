#include "asset/scene/check.h"

#include <algorithm>
#include <limits>

#include "asset/scene/limits.h"
#include "core/base/limits.h"

namespace smoothmap {
namespace {

bool NoneOrBelow(uint32_t index, size_t count) { return index == kNone || index < count; }

bool EachBelow(std::span<const uint32_t> indices, size_t count) {
  return std::ranges::all_of(indices, [&](uint32_t index) { return index < count; });
}

bool FitsAFloat(double value) { return std::abs(value) <= std::numeric_limits<float>::max(); }

// An optional array.
bool NoneOrEachBelow(std::span<const uint32_t> indices, size_t size, size_t count) {
  return (indices.empty() || indices.size() == size) &&
         std::ranges::all_of(indices, [&](uint32_t index) { return NoneOrBelow(index, count); });
}

bool ArePolygons(const IndexLists& polygons, size_t vertex_count) {
  const std::vector<uint32_t>& starts = polygons.starts;
  const auto misfits = [](size_t a, size_t b) { return b < a + 3 || b > a + kMaxPolygonCorners; };
  return !starts.empty() && starts[0] == 0 && starts.back() == polygons.items.size() &&
         std::ranges::adjacent_find(starts, misfits) == starts.end() &&
         EachBelow(polygons.items, vertex_count);
}

bool IsSound(const Geometry& geometry, size_t material_count, size_t morph_count) {
  const size_t count = geometry.vertex_count();
  if (geometry.positions.size() % 3 != 0 || !ArePolygons(geometry.polygons, count)) return false;
  bool sound =
      NoneOrEachBelow(geometry.polygon_materials, geometry.polygons.size(), material_count) &&
      geometry.skin.influences.size() == geometry.skin.width * count &&
      geometry.skin.width % 4 == 0 && geometry.targets.size() == morph_count;
  for (const auto& [name, attribute] : geometry.attributes) {
    const size_t least = name == kTangents                            ? 4
                         : name == kNormals || name == kVertexColours ? 3
                         : name.starts_with("TEXCOORD")               ? 2
                                                                      : 1;
    sound =
        sound && attribute.width >= least && attribute.width <= 16 &&
        std::ranges::all_of(attribute.values, FitsAFloat) &&
        (!attribute.corner_rows.empty() || attribute.rows() == count) &&
        NoneOrEachBelow(attribute.corner_rows, geometry.polygons.items.size(), attribute.rows());
  }
  for (const MorphTarget& target : geometry.targets) {
    for (const auto& [name, rows] : target) {
      sound = sound && rows.values.size() == rows.width * rows.size() &&
              EachBelow(rows.vertices, count) && (name != kPositions || rows.width == 3);
    }
  }
  return sound;
}

bool IsSound(const SceneMesh& mesh, size_t material_count) {
  const auto sound_geometry = [&](const Geometry& geometry) {
    return IsSound(geometry, material_count, mesh.morph_names.size());
  };
  // The primitives must share out each geometry's polygons, in order.
  std::vector<size_t> taken(mesh.geometries.size(), 0);
  for (const Primitive& primitive : mesh.primitives) {
    if (primitive.geometry >= taken.size() || primitive.first_polygon > primitive.end_polygon ||
        std::exchange(taken[primitive.geometry], primitive.end_polygon) !=
            primitive.first_polygon) {
      return false;
    }
  }
  return std::ranges::all_of(mesh.geometries, sound_geometry) &&
         std::ranges::equal(taken, mesh.geometries, {}, {},
                            [](const Geometry& g) { return g.polygons.size(); });
}

bool IsSound(const Channel& channel, const Scene& scene) {
  const Keys& keys = channel.keys;
  if (keys.times.empty()) return false;
  if (channel.path == Channel::kOther) return true;
  if (channel.node >= scene.nodes.size()) return false;
  const uint32_t mesh = scene.nodes[channel.node].mesh;
  const size_t width = channel.path == Channel::kRotation ? 4
                       : channel.moves_node()             ? 3
                       : mesh == kNone                    ? 0
                                                          : scene.meshes[mesh].morph_names.size();
  return width > 0 && keys.values.size() == width * keys.rows_per_key() * keys.times.size();
}

Status CheckForest(const std::vector<Node>& nodes) {
  std::vector<bool> has_parent(nodes.size(), false);
  for (const Node& node : nodes) {
    for (const uint32_t child : node.children) {
      if (child >= nodes.size()) return InvalidArgument("nodes[{}] does not exist", child);
      if (has_parent[child]) return InvalidArgument("nodes[{}] has two parents", child);
      has_parent[child] = true;
    }
  }
  std::vector<uint32_t> level = Iota(nodes.size());
  std::erase_if(level, [&](uint32_t node) { return has_parent[node]; });
  size_t reached = 0;
  for (size_t depth = 1; !level.empty(); ++depth) {
    SM_RETURN_IF_ERROR(CheckAtMost(depth, kMaxNodeDepth, "or more levels of nodes"));
    reached += level.size();
    for (const uint32_t node : std::exchange(level, {}))
      level.insert(level.end(), nodes[node].children.begin(), nodes[node].children.end());
  }
  return reached == nodes.size() ? OkStatus() : InvalidArgument("its nodes form a cycle");
}

// The joints that a skin must have to move this mesh; kNone if a part of it has no weights.
size_t JointsNeeded(const SceneMesh& mesh) {
  size_t needed = 0;
  for (const Geometry& geometry : mesh.geometries) {
    if (geometry.skin.empty() && geometry.vertex_count() > 0) return kNone;
    for (const Influence& influence : geometry.skin.influences)
      needed = std::max(needed, size_t{influence.joint} + 1);
  }
  return needed;
}

Status CheckUses(const Scene& scene) {
  std::vector<size_t> needed;
  needed.reserve(scene.meshes.size());
  for (const SceneMesh& mesh : scene.meshes) needed.push_back(JointsNeeded(mesh));
  for (size_t n = 0; n < scene.nodes.size(); ++n) {
    const Node& node = scene.nodes[n];
    if (!NoneOrBelow(node.mesh, scene.meshes.size()) || !NoneOrBelow(node.skin, scene.skins.size()))
      return InvalidArgument("nodes[{}] names a mesh or a skin that does not exist", n);
    if (node.skin == kNone) continue;
    if (node.mesh == kNone) return InvalidArgument("nodes[{}] has a skin but no mesh", n);
    if (const size_t count = scene.skins[node.skin].joints.size(); needed[node.mesh] > count) {
      return InvalidArgument("meshes[{}] names joint {}, but skins[{}] has {}", node.mesh,
                             needed[node.mesh] - 1, node.skin, count);
    }
  }
  return OkStatus();
}

}  // namespace

Status CheckAtMost(size_t count, size_t limit, std::string_view what) {
  return count <= limit ? OkStatus()
                        : InvalidArgument("it has {} {}, the limit is {}", count, what, limit);
}

Status CheckScene(const Scene& scene) {
  const size_t node_count = scene.nodes.size();
  SM_RETURN_IF_ERROR(CheckAtMost(node_count, kMaxNodes, "nodes"));
  SM_RETURN_IF_ERROR(CheckForest(scene.nodes));
  bool sound = scene.shown_list < scene.root_lists.size();
  for (const RootList& list : scene.root_lists) sound = sound && EachBelow(list.roots, node_count);
  for (const Skin& skin : scene.skins) {
    SM_RETURN_IF_ERROR(CheckAtMost(skin.joints.size(), kMaxJoints, "joints in a skin"));
    sound = sound && EachBelow(skin.joints, node_count) && NoneOrBelow(skin.skeleton, node_count) &&
            skin.inverse_binds.size() == skin.joints.size();
  }
  for (const SceneMesh& mesh : scene.meshes) {
    SM_RETURN_IF_ERROR(CheckAtMost(mesh.morph_names.size(), kMaxMorphTargets, "morph targets"));
    sound = sound && IsSound(mesh, scene.appearance.materials.size());
  }
  for (const Material& material : scene.appearance.materials) {
    for (const MaterialMap& map : material.maps)
      sound = sound && map.image < scene.appearance.images.size();
  }
  if (sound) SM_RETURN_IF_ERROR(CheckUses(scene));
  for (const Animation& animation : scene.animations) {
    for (const Channel& channel : animation.channels) sound = sound && IsSound(channel, scene);
  }
  return sound ? OkStatus() : InvalidArgument("its parts do not fit each other");
}

}  // namespace smoothmap
