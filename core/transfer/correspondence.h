// Two meshes with precise maps both ways: what every transfer starts from.
//
//   SM_ASSIGN_OR_RETURN(const auto link, Correspondence::Of({&source, &target}, maps));
//   std::vector<float> target_colours = link.Pull(source_colours, 4);
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/repair/renumber.h"
#include "core/transfer/surface_motion.h"

namespace smoothmap {

// All numbers and positions are the callers' own.
class Correspondence {
 public:
  // One map is enough, and a vertex map will do: the rest is derived. `meshes` must outlive the
  // result.
  static StatusOr<Correspondence> Of(const Both<const Mesh*>& meshes, const Both<PointMap>& maps);

  const Mesh& mesh(size_t side) const { return *meshes_[side]; }
  const RepairedMesh& repaired(size_t side) const { return repaired_[side]; }

  Vec3 Position(size_t side, size_t vertex) const {
    return Vec3(&mesh(side).positions[3 * vertex]);
  }
  // Where a vertex of `side` lands on the other mesh.
  const FacePoint& Point(size_t side, size_t vertex) const { return maps_[side].points[vertex]; }
  Vec3 Image(size_t side, size_t vertex) const;

  // The source's point for a point between three of the target's vertices.
  FacePoint PointBetween(const Face& corners, const Vec3& weights) const;

  // The source with every part that the target's vertices land on. A loose part of the target, such
  // as an eyeball, lands on the source's like part if it has one.
  const RepairedMesh& reached() const { return parted_ ? *parted_ : repaired_[kSource]; }
  const SurfaceMotion& motion() const { return motion_; }

  // Calls visit(source vertex, weight) for the three that make up a target vertex.
  template <typename Visitor>
  void ForSourceCorners(size_t target_vertex, const Visitor& visit) const {
    const auto& [face, weights] = Point(kTarget, target_vertex);
    for (size_t c = 0; c < 3; ++c) visit(mesh(kSource).triangles[3 * size_t{face} + c], weights[c]);
  }

  // Interpolates `width` values a source vertex at the target's vertices.
  std::vector<float> Pull(std::span<const float> values, size_t width) const;

 private:
  Status LinkLooseParts(const Both<PointMap>& given);

  Both<const Mesh*> meshes_{};
  Both<RepairedMesh> repaired_;
  Both<PointMap> maps_;
  SurfaceMotion motion_;
  std::optional<RepairedMesh> parted_;  // the source with all its parts, if both have several
};

}  // namespace smoothmap
