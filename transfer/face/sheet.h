#pragma once

#include <absl/functional/function_ref.h>

#include <span>
#include <vector>

#include "core/base/index_lists.h"
#include "core/base/stop.h"
#include "core/numeric/dense/geometry.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

// All parts of a mesh, welded and wound outward, in the caller's numbers and coordinates. Unlike a
// Surface it can be cut open again, since lips that share their positions look like any seam.
struct Sheet {
  std::vector<Vec3> positions;
  std::vector<uint32_t> weld;  // by vertex: the one that the faces use in its place
  std::vector<Face> faces;
  std::vector<Face> given_corners;  // by face: before the weld

  std::vector<double> mass;  // 0 for a vertex that no face uses
  IndexLists faces_around;
  std::vector<uint32_t> twins;  // by half-edge: the one that runs against it, or kNone
  std::vector<uint32_t> part;   // by vertex; kNone for one that no face uses
  IndexLists part_vertices;
  std::vector<double> part_areas;

  static StatusOr<Sheet> Of(const Mesh& mesh, const StopCheck& stop);

  // Undoes the weld of any two vertices without belong_together(a, b). Returns whether there were.
  bool Cut(absl::FunctionRef<bool(uint32_t, uint32_t)> belong_together);

  void Move(std::vector<Vec3> places) {
    positions = std::move(places);
    Index();
  }

  // As with flat shading, where a seam says nothing.
  bool IsAllSeams() const;

  size_t size() const { return positions.size(); }
  uint32_t PartOf(uint32_t face) const { return part[faces[face][0]]; }
  double Area(uint32_t face) const { return FaceArea(positions, faces[face]); }
  Vec3 Normal(uint32_t face) const { return AreaNormal(positions, faces[face]).normalized(); }
  Vec3 Centre(uint32_t face) const;
  Vec3 CentreOf(std::span<const uint32_t> vertices) const;  // by area
  Eigen::AlignedBox3d BoxOf(std::span<const uint32_t> vertices) const;
  // The mean of value(vertex) by area, from a few hundred of the vertices.
  double RoughMean(std::span<const uint32_t> vertices,
                   absl::FunctionRef<double(uint32_t)> value) const;

  struct Reached {
    uint32_t vertex;
    double distance = 0;
    uint32_t seed = vertex;
  };
  // The vertices within `limit` of the seeds, nearest first. An edge costs its length times the
  // least toll(face) beside it, which may be infinite.
  std::vector<Reached> Spread(std::vector<Reached> seeds, double limit,
                              absl::FunctionRef<double(uint32_t)> toll) const;
  std::vector<Reached> Spread(std::span<const uint32_t> seeds, double limit,
                              absl::FunctionRef<double(uint32_t)> toll) const;

 private:
  void Index();
};

// From 0 at `from` to 1 at `to`, and level at both.
inline double SmoothStep(double from, double to, double value) {
  const double share = std::clamp((value - from) / (to - from), 0.0, 1.0);
  return share * share * (3 - 2 * share);
}

}  // namespace smoothmap
