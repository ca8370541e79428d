// A scene with its flat view: all that a viewer shows of it, as one mesh.
//
//   SM_ASSIGN_OR_RETURN(const Asset asset, Asset::Of(std::move(scene)));
//   ...match asset.mesh...
//   for (const Instance& instance : asset.instances) ...edit asset.GeometryOf(instance)...
#pragma once

#include <vector>

#include "asset/scene/pose.h"

namespace smoothmap {

// A geometry as one node shows it. Its vertex i is vertex first_vertex + i of the flat view.
struct Instance {
  uint32_t node;
  uint32_t geometry;
  uint32_t first_vertex;
};

struct Asset {
  Scene scene;
  Pose pose;
  // Vertices follow the shown nodes depth first, then each mesh's geometries. Triangles follow its
  // primitives. Both come later for a higher Geometry::seam_rank.
  std::vector<Instance> instances;
  Mesh mesh;

  // Checks the scene, and refuses a flat view past the limits before it is made.
  static StatusOr<Asset> Of(Scene scene);

  const Geometry& GeometryOf(const Instance& instance) const {
    return scene.meshes[scene.nodes[instance.node].mesh].geometries[instance.geometry];
  }
  Geometry& GeometryOf(const Instance& instance) {
    return scene.meshes[scene.nodes[instance.node].mesh].geometries[instance.geometry];
  }
  Placement PlacementOf(const Instance& instance) const {
    return {scene, pose, instance.node, GeometryOf(instance).skin};
  }

  // Calls visit(place in instances, primitive) in the order of the flat view's polygons.
  void ForEachPrimitive(absl::FunctionRef<void(size_t, const Primitive&)> visit) const;

  // As a file of motion capture does.
  bool HasOnlyClips() const { return mesh.positions.empty() && !scene.animations.empty(); }
  // Whether any shown geometry has this attribute.
  bool Has(const std::string& attribute) const;
  size_t UvSetCount() const;
  // In ascending order.
  std::vector<uint32_t> ShownMaterials() const;

  // The flat view with its polygons, materials and groupings, and those of `attributes` that it
  // has. Normals and UVs are by corner, except in a cloud; colours are by vertex, four wide, and
  // white where there are none.
  Geometry Flat(std::span<const std::string> attributes = {}) const;
};

}  // namespace smoothmap
