#include "asset/scene/asset.h"

#include <algorithm>

#include "asset/scene/check.h"
#include "asset/scene/limits.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/surface/mesh/triangulate.h"

namespace smoothmap {
namespace {

StatusOr<std::vector<Instance>> ListInstances(const Scene& scene, const Pose& pose) {
  std::vector<Instance> instances;
  size_t vertices = 0;
  size_t triangles = 0;
  for (const uint32_t node : pose.shown) {
    if (scene.nodes[node].mesh == kNone) continue;
    const std::vector<Geometry>& geometries = scene.meshes[scene.nodes[node].mesh].geometries;
    for (uint32_t g = 0; g < geometries.size(); ++g) {
      instances.push_back({node, g, 0});
      vertices += geometries[g].vertex_count();
      triangles += geometries[g].polygons.items.size() - 2 * geometries[g].polygons.size();
      SM_RETURN_IF_ERROR(CheckCounts(vertices, triangles));
    }
  }
  const auto geometry_of = [&](const Instance& instance) -> const Geometry& {
    return scene.meshes[scene.nodes[instance.node].mesh].geometries[instance.geometry];
  };
  std::ranges::stable_sort(
      instances, {}, [&](const Instance& instance) { return geometry_of(instance).seam_rank; });
  vertices = 0;
  for (Instance& instance : instances) {
    instance.first_vertex = vertices;
    vertices += geometry_of(instance).vertex_count();
  }
  return instances;
}

StatusOr<std::vector<double>> ShownPositions(const Asset& asset) {
  std::vector<double> positions;
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    positions.insert(positions.end(), geometry.positions.begin(), geometry.positions.end());
    const std::span<double> own = std::span(positions).last(geometry.positions.size());
    ApplyMorphs(geometry, asset.scene.WeightsOf(instance.node), kPositions, 3, own);
    const Placement placement = asset.PlacementOf(instance);
    for (size_t i = 0; i < geometry.vertex_count(); ++i) {
      auto position = Vec3::Map(&own[3 * i]);
      // Multiplying by the identity would turn -0 into 0, and so change the mesh's id.
      if (const Eigen::Affine3d motion = placement.At(i); !motion.matrix().isIdentity(0))
        position = motion * Vec3(position);
      if ((position.array().abs() <= kMaxCoordinate).all()) continue;
      return InvalidArgument("nodes[{}] moves vertex {} to ({}, {}, {}), must be within ±{}",
                             instance.node, i, position[0], position[1], position[2],
                             kMaxCoordinate);
    }
  }
  return positions;
}

// Calls add(place in asset.instances, corner) for each of the flat view's corners, and end(that
// place, polygon) after each polygon's. A node that mirrors its mesh has its polygons turned over.
template <typename Add, typename End>
void ForEachCorner(const Asset& asset, const Add& add, const End& end) {
  asset.ForEachPrimitive([&](size_t i, const Primitive& primitive) {
    const uint32_t node = asset.instances[i].node;
    const bool mirrored =
        asset.scene.nodes[node].skin == kNone && asset.pose.worlds[node].linear().determinant() < 0;
    const std::vector<uint32_t>& starts = asset.GeometryOf(asset.instances[i]).polygons.starts;
    for (size_t p = primitive.first_polygon; p < primitive.end_polygon; ++p) {
      const size_t size = starts[p + 1] - starts[p];
      for (size_t c = 0; c < size; ++c) add(i, starts[p] + (mirrored && c > 0 ? size - c : c));
      end(i, p);
    }
  });
}

IndexLists ShownPolygons(const Asset& asset, std::vector<uint32_t>* materials = nullptr) {
  IndexLists polygons{.starts = {0}, .items = {}};
  std::vector<const Geometry*> geometries;
  size_t corners = 0;
  for (const Instance& instance : asset.instances)
    corners += geometries.emplace_back(&asset.GeometryOf(instance))->polygons.items.size();
  polygons.items.reserve(corners);
  polygons.starts.reserve(corners / 3 + 1);
  ForEachCorner(
      asset,
      [&](size_t i, size_t corner) {
        polygons.items.push_back(asset.instances[i].first_vertex +
                                 geometries[i]->polygons.items[corner]);
      },
      [&](size_t i, size_t polygon) {
        polygons.starts.push_back(polygons.items.size());
        if (materials != nullptr) materials->push_back(geometries[i]->MaterialOf(polygon));
      });
  return polygons;
}

// Calls visit(row, a vertex that uses it), at least once for each row in use.
template <typename Visitor>
void ForEachRowInUse(const Geometry& geometry, const Attribute& attribute, const Visitor& visit) {
  for (size_t i = 0; attribute.corner_rows.empty() && i < attribute.rows(); ++i) visit(i, i);
  for (size_t corner = 0; corner < attribute.corner_rows.size(); ++corner) {
    const uint32_t row = attribute.corner_rows[corner];
    if (row != kNone) visit(row, geometry.polygons.items[corner]);
  }
}

Attribute ShownColours(const Asset& asset) {
  Attribute shown{4, std::vector<double>(4 * asset.mesh.vertex_count(), 1), {}};
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    const Attribute* const colours = geometry.Find(kVertexColours);
    if (colours == nullptr) continue;
    ForEachRowInUse(geometry, *colours, [&](size_t row, size_t vertex) {
      for (size_t c = 0; c < std::min<size_t>(colours->width, 4); ++c)
        shown[instance.first_vertex + vertex][c] = std::clamp((*colours)[row][c], 0.0, 1.0);
    });
  }
  return shown;
}

// Normals or UVs.
Attribute ShownByCorner(const Asset& asset, const std::string& name) {
  Attribute shown{name == kNormals ? 3U : 2U, {}, {}};
  std::vector<std::pair<const Attribute*, size_t>> sources;  // with its first row
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    const auto [given, first] = sources.emplace_back(geometry.Find(name), shown.rows());
    if (given == nullptr && asset.mesh.triangles.empty())  // a cloud has a row a vertex
      shown.values.resize(shown.values.size() + shown.width * geometry.vertex_count(), 0);
    if (given == nullptr) continue;
    for (size_t row = 0; row < given->rows(); ++row)
      std::copy_n((*given)[row].begin(), shown.width, std::back_inserter(shown.values));
    if (name != kNormals) continue;
    const Placement placement = asset.PlacementOf(instance);
    std::vector<bool> done(given->rows(), false);
    ForEachRowInUse(geometry, *given, [&, first = first](size_t row, size_t vertex) {
      if (done[row]) return;
      done[row] = true;
      auto normal = Vec3::Map(shown[first + row].data());
      if (const Eigen::Matrix3d linear = placement.At(vertex).linear(); !linear.isIdentity(0))
        normal = (NormalMatrix(linear) * normal).normalized();
    });
  }
  ForEachCorner(
      asset,
      [&](size_t i, size_t corner) {
        const auto [given, first] = sources[i];
        const uint32_t row =
            given == nullptr ? kNone
                             : given->RowAt(asset.GeometryOf(asset.instances[i]).polygons, corner);
        shown.corner_rows.push_back(row == kNone ? kNone : first + row);
      },
      [](size_t /*instance*/, size_t /*polygon*/) {});
  return shown;
}

// A file of one mesh keeps its own; in one of several, each is an object.
std::vector<Grouping> ShownGroupings(const Asset& asset) {
  if (asset.instances.size() == 1) return asset.GeometryOf(asset.instances[0]).groupings;
  std::vector<Grouping> groupings;
  uint32_t polygon = 0;
  uint32_t node = kNone;
  asset.ForEachPrimitive([&](size_t i, const Primitive& primitive) {
    if (std::exchange(node, asset.instances[i].node) != asset.instances[i].node) {
      const std::string& name = asset.scene.nodes[node].name;
      groupings.push_back(
          {polygon, 'o', name.empty() ? fmt::format("node{}", node) : PlainWord(name)});
    }
    polygon += primitive.end_polygon - primitive.first_polygon;
  });
  return groupings;
}

}  // namespace

StatusOr<Asset> Asset::Of(Scene scene) {
  SM_RETURN_IF_ERROR(CheckScene(scene));
  Pose pose(scene);
  Asset asset{std::move(scene), std::move(pose), {}, {}};
  SM_ASSIGN_OR_RETURN(asset.instances, ListInstances(asset.scene, asset.pose));
  SM_ASSIGN_OR_RETURN(asset.mesh.positions, ShownPositions(asset));
  IndexLists polygons = ShownPolygons(asset);
  if (polygons.items.size() == 3 * polygons.size()) {
    asset.mesh.triangles = std::move(polygons.items);
    return asset;
  }
  asset.mesh.triangles = TriangulatePolygons(asset.mesh.positions, polygons);
  for (uint32_t& entry : asset.mesh.triangles) entry = polygons.items[entry];
  return asset;
}

void Asset::ForEachPrimitive(absl::FunctionRef<void(size_t, const Primitive&)> visit) const {
  std::map<std::pair<uint32_t, uint32_t>, size_t> places;  // by node and geometry
  for (size_t i = 0; i < instances.size(); ++i)
    places[{instances[i].node, instances[i].geometry}] = i;
  std::vector<std::pair<size_t, const Primitive*>> all;
  for (const uint32_t node : pose.shown) {
    if (scene.nodes[node].mesh == kNone) continue;
    for (const Primitive& primitive : scene.meshes[scene.nodes[node].mesh].primitives)
      all.emplace_back(places.at({node, primitive.geometry}), &primitive);
  }
  std::ranges::stable_sort(
      all, {}, [&](const auto& entry) { return GeometryOf(instances[entry.first]).seam_rank; });
  for (const auto& [i, primitive] : all) visit(i, *primitive);
}

bool Asset::Has(const std::string& attribute) const {
  return std::ranges::any_of(instances, [&](const Instance& instance) {
    return GeometryOf(instance).attributes.contains(attribute);
  });
}

size_t Asset::UvSetCount() const {
  size_t count = kMaxUvSets;
  while (count > 0 && !Has(UvSetName(count - 1))) --count;
  return count;
}

std::vector<uint32_t> Asset::ShownMaterials() const {
  std::vector<bool> shown(scene.appearance.materials.size(), false);
  for (const Instance& instance : instances) {
    for (const uint32_t material : GeometryOf(instance).polygon_materials) {
      if (material != kNone) shown[material] = true;
    }
  }
  std::vector<uint32_t> materials = Iota(shown.size());
  std::erase_if(materials, [&](uint32_t material) { return !shown[material]; });
  return materials;
}

Geometry Asset::Flat(std::span<const std::string> attributes) const {
  Geometry flat;
  flat.positions = mesh.positions;
  flat.polygons = ShownPolygons(*this, &flat.polygon_materials);
  flat.groupings = ShownGroupings(*this);
  for (const std::string& name : attributes) {
    if (!Has(name)) continue;
    flat.attributes[name] =
        name == kVertexColours ? ShownColours(*this) : ShownByCorner(*this, name);
  }
  return flat;
}

}  // namespace smoothmap
