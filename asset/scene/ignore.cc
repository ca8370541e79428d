#include "asset/scene/ignore.h"

#include <algorithm>

#include "core/base/text.h"

namespace smoothmap {
namespace {

using NameTest = absl::FunctionRef<bool(const std::string&)>;

// For each vertex of the flat view, whether its mesh or a node at or above it is named.
std::vector<bool> NamedVertices(const Asset& asset, NameTest named) {
  const Scene& scene = asset.scene;
  std::vector<bool> holds_mesh(scene.nodes.size(), false);
  for (const Instance& instance : asset.instances) holds_mesh[instance.node] = true;
  asset.pose.MarkAncestors(holds_mesh);
  std::vector<bool> nodes(scene.nodes.size(), false);
  for (const uint32_t node : asset.pose.shown) {
    const uint32_t parent = asset.pose.parents[node];
    nodes[node] =
        holds_mesh[node] && (named(scene.nodes[node].name) || (parent != kNone && nodes[parent]));
  }
  std::vector<bool> vertices;
  for (const Instance& instance : asset.instances) {
    vertices.insert(
        vertices.end(), asset.GeometryOf(instance).vertex_count(),
        named(scene.meshes[scene.nodes[instance.node].mesh].name) || nodes[instance.node]);
  }
  return vertices;
}

// Asks `named` of every name.
std::vector<bool> NamedTriangles(const Asset& asset, NameTest named) {
  const Geometry flat = asset.Flat();
  // The one node of an OBJ file is only called after its first object.
  const bool is_obj = asset.instances.size() == 1 && !flat.groupings.empty();
  const std::vector<bool> vertices =
      is_obj ? std::vector<bool>(flat.vertex_count(), false) : NamedVertices(asset, named);
  std::vector<bool> materials(asset.scene.appearance.materials.size(), false);
  for (const uint32_t material : asset.ShownMaterials())
    materials[material] = named(asset.scene.appearance.materials[material].name);
  std::vector<bool> triangles;
  bool in_object = false;
  bool in_group = false;
  auto grouping = flat.groupings.begin();
  for (size_t p = 0; p < flat.polygons.size(); ++p) {
    for (; is_obj && grouping != flat.groupings.end() && grouping->first_polygon <= p; ++grouping) {
      if (grouping->keyword == 'o') in_object = named(grouping->name);
      if (grouping->keyword != 's') in_group = grouping->keyword == 'g' && named(grouping->name);
    }
    const uint32_t material = flat.MaterialOf(p);
    triangles.insert(triangles.end(), flat.polygons[p].size() - 2,
                     in_object || in_group || vertices[flat.polygons[p][0]] ||
                         (material != kNone && materials[material]));
  }
  return triangles;
}

// Those with faces, unless all of them are.
std::vector<bool> HiddenNodes(const Asset& asset) {
  std::vector<bool> beneath(asset.scene.nodes.size(), false);
  for (const uint32_t node : asset.pose.shown) {
    const uint32_t parent = asset.pose.parents[node];
    beneath[node] = asset.scene.nodes[node].is_hidden || (parent != kNone && beneath[parent]);
  }
  std::vector<bool> hidden(beneath.size(), false);
  bool any_shows = false;
  for (const Instance& instance : asset.instances) {
    if (asset.GeometryOf(instance).polygons.size() == 0) continue;
    hidden[instance.node] = beneath[instance.node];
    any_shows = any_shows || !beneath[instance.node];
  }
  return any_shows ? hidden : std::vector<bool>(hidden.size(), false);
}

void ShrinkAway(const std::vector<bool>& gone, Mesh& mesh) {
  const size_t kept = std::find(gone.begin(), gone.end(), false) - gone.begin();
  for (size_t corner = 0; corner < mesh.triangles.size(); ++corner) {
    if (gone[corner / 3]) mesh.triangles[corner] = mesh.triangles[3 * kept];
  }
}

}  // namespace

std::set<std::string> PartNames(const Asset& asset) {
  std::set<std::string> names;
  if (asset.mesh.triangles.empty()) return names;
  NamedTriangles(asset, [&](const std::string& name) {
    if (!name.empty()) names.insert(name);
    return false;
  });
  return names;
}

bool MatchesPattern(std::string_view name, std::string_view pattern) {
  size_t star = pattern.find('*');
  if (star == std::string_view::npos) return name == pattern;
  if (!name.starts_with(pattern.substr(0, star))) return false;
  for (name.remove_prefix(star); true;) {
    pattern.remove_prefix(star + 1);
    star = pattern.find('*');
    if (star == std::string_view::npos) return name.ends_with(pattern);
    const size_t found = name.find(pattern.substr(0, star));
    if (found == std::string_view::npos) return false;
    name.remove_prefix(found + star);
  }
}

Status CheckPatterns(std::span<const Asset> assets, std::span<const std::string> patterns) {
  std::set<std::string> names;
  for (size_t i = 0; !patterns.empty() && i < assets.size(); ++i) names.merge(PartNames(assets[i]));
  for (const std::string& pattern : patterns) {
    if (std::ranges::any_of(names,
                            [&](const std::string& name) { return MatchesPattern(name, pattern); }))
      continue;
    return InvalidArgument(
        "{} names no node, group or material; there are {}", Quoted(pattern),
        names.empty() ? "none" : Listed(std::vector(names.begin(), names.end())));
  }
  return OkStatus();
}

std::vector<bool> TrianglesNamed(const Asset& asset, std::span<const std::string> patterns) {
  return NamedTriangles(asset, [&](const std::string& name) {
    return !name.empty() && std::ranges::any_of(patterns, [&](const std::string& pattern) {
      return MatchesPattern(name, pattern);
    });
  });
}

StatusOr<Mesh> MeshWithout(const Asset& asset, std::span<const std::string> patterns) {
  Mesh mesh = asset.mesh;
  const std::vector<bool> hidden = HiddenNodes(asset);
  const bool has_hidden = std::ranges::count(hidden, true) > 0;
  if ((patterns.empty() && !has_hidden) || mesh.triangles.empty()) return mesh;
  std::vector<bool> gone = TrianglesNamed(asset, patterns);
  size_t triangle = 0;
  asset.ForEachPrimitive([&](size_t i, const Primitive& primitive) {
    const std::vector<uint32_t>& starts = asset.GeometryOf(asset.instances[i]).polygons.starts;
    const size_t count = starts[primitive.end_polygon] - starts[primitive.first_polygon] -
                         2 * size_t{primitive.end_polygon - primitive.first_polygon};
    if (hidden[asset.instances[i].node]) std::fill_n(gone.begin() + triangle, count, true);
    triangle += count;
  });
  if (std::ranges::count(gone, false) == 0) return InvalidArgument("all of its faces are ignored");
  ShrinkAway(gone, mesh);
  return mesh;
}

void NoteHiddenMeshes(Asset& asset) {
  const std::vector<bool> hidden = HiddenNodes(asset);
  std::vector<std::string> names;
  for (const uint32_t node : asset.pose.shown) {
    if (hidden[node]) names.push_back(asset.scene.nodes[node].name);
  }
  if (names.empty()) return;
  asset.scene.notes.Add(
      "its meshes {} are hidden, or are coarser levels of detail; they keep their vertex numbers, "
      "but have no say in a match",
      Listed(names));
}

Mesh MeshWithOnly(const Asset& asset, std::span<const std::string> patterns) {
  Mesh mesh = asset.mesh;
  std::vector<bool> gone = TrianglesNamed(asset, patterns);
  gone.flip();
  ShrinkAway(gone, mesh);
  return mesh;
}

}  // namespace smoothmap
