#pragma once

#include <span>
#include <vector>

#include "core/transfer/correspondence.h"

namespace smoothmap {

// How the map carries the space around the source: a rotation and a scale at each of its vertices,
// fitted to the map's Jacobian over a neighbourhood of about 3% of the mesh's size.
class SurfaceMotion {
 public:
  // `link` must outlive the result.
  static StatusOr<SurfaceMotion> Of(const Correspondence& link);

  // The source's vertices laid onto the target. Loose parts keep their offset from the surface.
  std::vector<double> WrappedPositions() const;

  // Offsets such as a morph target's, x y z for each source vertex, turned and scaled.
  std::vector<float> Carry(std::span<const float> offsets) const;

 private:
  SurfaceMotion(const Correspondence& link, std::vector<Eigen::Matrix3d> similarities)
      : link_(link), similarities_(std::move(similarities)) {}

  const Eigen::Matrix3d& SimilarityAt(size_t vertex) const {
    return similarities_[link_.repaired(kSource).surface_vertex[vertex]];
  }

  const Correspondence& link_;
  std::vector<Eigen::Matrix3d> similarities_;  // by surface vertex
};

}  // namespace smoothmap
