#pragma once

#include <vector>

#include "core/numeric/search/triangle_index.h"

namespace smoothmap {

// The way from a hull to the caller's triangles. A cloud's points stand in for them, as in
// CornersOf.
struct HullLinks {
  // The welded and turned faces that the hull goes around, on the caller's vertices; and for each,
  // its number with the caller. These three vectors are empty for a cloud.
  TriangleIndex outside;
  std::vector<uint32_t> given_face = {};
  std::vector<bool> turned = {};         // by the caller's triangle
  std::vector<uint32_t> triangles = {};  // the caller's

  // A position of the hull is origin + scale * position in `outside`.
  Vec3 origin = Vec3::Zero();
  double scale = 1;
  double voxel = 0;  // in the hull's units

  // By vertex of the hull.
  std::vector<Vec3> normals = {};
  std::vector<FacePoint> anchors = {};  // on the caller's triangles

  // The caller's vertices in small parts that are mostly hidden, ascending.
  std::vector<uint32_t> inner_vertices = {};

  // The skin is sought from this many voxels above the hull, so that the outermost layer is found.
  static constexpr double kLift = 0.5;

  bool is_cloud() const { return triangles.empty(); }

  // On `outside`.
  FacePoint OuterPoint(const Vec3& position, const Vec3& normal) const {
    return outside.Closest(origin + scale * (position + (is_cloud() ? 0 : kLift * voxel) * normal));
  }

  Vec3 FromOutside(const Vec3& position) const { return (position - origin) / scale; }
  // From a place of the hull to the caller's surface beneath it.
  Vec3 GapAt(const Vec3& position, const Vec3& normal) const {
    return FromOutside(outside.PositionOf(OuterPoint(position, normal))) - position;
  }

  FacePoint ToGiven(FacePoint outer) const {
    if (is_cloud()) return outer;
    outer.face = given_face[outer.face];
    if (turned[outer.face]) std::swap(outer.weights[1], outer.weights[2]);
    return outer;
  }

  size_t Bytes() const {
    return outside.Bytes() + turned.size() / 8 +
           BytesOf(given_face, triangles, normals, anchors, inner_vertices);
  }
};

}  // namespace smoothmap
