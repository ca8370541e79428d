// Two meshes with precise maps both ways: what every transfer starts from.
//
//   SM_ASSIGN_OR_RETURN(const auto link, Correspondence::Of({&source, &target}, maps));
//   std::vector<float> target_colours = link.Pull(source_colours, 4);
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/solve/motion/surface_motion.h"
#include "core/surface/hull/mesh_cache.h"
#include "core/surface/repair/renumber.h"
#include "transfer/link/gaps.h"
#include "transfer/link/overlay.h"

namespace smoothmap {

// What a fit knows beyond its maps. Any of it may be empty.
struct FitOutcome {
  std::vector<Vec3> positions;  // of the source, in the target's shape
  Both<std::vector<bool>> matched;
};

// All numbers and positions are the callers' own.
class Correspondence {
 public:
  // One map is enough, and a vertex map will do: the rest is derived.
  static StatusOr<Correspondence> Of(Both<std::shared_ptr<MeshCache>> caches,
                                     const Both<HullUse>& hulls, const Both<PointMap>& maps,
                                     FitOutcome fit = {});
  // For meshes of which nothing is made yet. They must outlive the result.
  static StatusOr<Correspondence> Of(const Both<const Mesh*>& meshes, const Both<PointMap>& maps);

  // For meshes that lie on each other: each vertex goes to the point under it, and nothing moves.
  // They must outlive the result.
  static StatusOr<Correspondence> InPlace(const Both<const Mesh*>& meshes, const StopCheck& stop);

  bool is_in_place() const { return !overlays_.empty(); }
  // In place only: of repaired(side), with the target facing as the source does.
  const Overlay& overlay(size_t side) const { return overlays_[side]; }

  // Whoever works long with the link polls this.
  const StopCheck& stop() const { return caches_[kSource]->stop(); }

  const Mesh& mesh(size_t side) const { return *meshes_[side]; }
  const RepairedMesh& repaired(size_t side) const { return *repaired_[side]; }
  Shape ShapeOf(size_t side) const {
    return {repaired(side).surface, *caches_[side], stop(), repaired(side).cache_prefix};
  }

  Vec3 Position(size_t side, size_t vertex) const {
    return Vec3(&mesh(side).positions[3 * vertex]);
  }
  Face Corners(size_t side, size_t face) const { return CornersOf(mesh(side).triangles, face); }
  // Whether a vertex lies so far from what was matched that the map says little of it.
  bool IsFarOff(size_t side, size_t vertex) const;

  bool HasMatch(size_t side, size_t vertex) const {
    return matched_[side].empty() || matched_[side][vertex];
  }
  // Of the target; null if all of it has a match.
  const Gaps* gaps() const { return gaps_.has_value() ? &*gaps_ : nullptr; }

  // Where a vertex of `side` lands on the other mesh.
  const FacePoint& Point(size_t side, size_t vertex) const { return maps_[side].points[vertex]; }
  Vec3 Image(size_t side, size_t vertex) const;
  // The same for a vertex of the surface that `side` was matched on.
  Vec3 ImageOfSurface(size_t side, size_t surface_vertex) const;

  // The source's point for a point between three of the target's vertices.
  FacePoint PointBetween(const Face& corners, const Vec3& weights) const;

  // A mesh with every part that has a say. A loose part of the target, such as an eyeball, lands on
  // the source's like part if it has one.
  const RepairedMesh& reached(size_t side) const {
    return whole_[side] != nullptr ? *whole_[side] : repaired(side);
  }
  const SurfaceMotion& motion() const { return motion_; }

  // Calls visit(source vertex, weight) for the three that make up a target vertex.
  template <typename Visitor>
  void ForSourceCorners(size_t target_vertex, const Visitor& visit) const {
    const auto& [face, weights] = Point(kTarget, target_vertex);
    const Face corners = Corners(kSource, face);
    for (size_t c = 0; c < 3; ++c) visit(corners[c], weights[c]);
  }

  // Interpolates `width` values a source vertex at the target's vertices, and fills its gaps.
  std::vector<float> Pull(std::span<const float> values, size_t width) const;

 private:
  bool has_hull() const { return repaired(kSource).hull || repaired(kTarget).hull; }
  const Vec3& NormalInPlace(size_t target_vertex) const {
    return overlay(kTarget).normals()[repaired(kTarget).surface_vertex[target_vertex]];
  }
  Status SetMaps(const Both<PointMap>& given);
  Status SetMotion(std::vector<Vec3> fitted);
  void LinkLooseParts(const Both<PointMap>& given);

  Both<std::shared_ptr<MeshCache>> caches_;  // they own the surfaces
  Both<std::shared_ptr<const Mesh>> meshes_;
  MeshPair repaired_{};
  Both<PointMap> maps_;
  Both<std::vector<FacePoint>> landings_;  // with a hull: each vertex's image on the other surface
  Both<std::vector<bool>> matched_;
  std::optional<Gaps> gaps_;
  SurfaceMotion motion_;
  std::vector<Overlay> overlays_;
  MeshPair whole_{};  // with all its parts, if they have a say
};

}  // namespace smoothmap
