#pragma once

#include <optional>

#include "core/numeric/search/triangle_index.h"
#include "smoothmap/mesh.h"

namespace smoothmap::cli {

// Of a mesh that a plane across one of its axes mirrors.
class Symmetry {
 public:
  static std::optional<Symmetry> Of(const Mesh& mesh);

  struct Twin {
    Vec3 place;
    uint32_t vertex;  // the nearest corner of its face
  };
  // None for a place that is on the plane, or whose image is off the mesh.
  std::optional<Twin> TwinOf(const Vec3& place) const;

 private:
  Symmetry(const Eigen::Affine3d& mirror, double size, TriangleIndex index)
      : mirror_(mirror), size_(size), index_(std::move(index)) {}

  Eigen::Affine3d mirror_;
  double size_;
  TriangleIndex index_;
};

}  // namespace smoothmap::cli
