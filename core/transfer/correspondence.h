// Two meshes with precise maps both ways: what every transfer starts from.
//
//   SM_ASSIGN_OR_RETURN(const auto link, Correspondence::Of({&source, &target}, maps));
//   std::vector<float> target_colours = link.Pull(source_colours, 4);
#pragma once

#include <span>
#include <vector>

#include "core/repair/renumber.h"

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

  // Calls visit(source vertex, weight) for the three that make up a target vertex.
  template <typename Visitor>
  void ForSourceCorners(size_t target_vertex, const Visitor& visit) const {
    const auto& [face, weights] = Point(kTarget, target_vertex);
    for (size_t c = 0; c < 3; ++c) visit(mesh(kSource).triangles[3 * size_t{face} + c], weights[c]);
  }

  // Interpolates `width` values a source vertex at the target's vertices.
  std::vector<float> Pull(std::span<const float> values, size_t width) const;

 private:
  Both<const Mesh*> meshes_{};
  Both<RepairedMesh> repaired_;
  Both<PointMap> maps_;
};

}  // namespace smoothmap
