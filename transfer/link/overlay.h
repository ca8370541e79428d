#pragma once

#include "core/numeric/search/triangle_index.h"
#include "core/surface/mesh/surface.h"

namespace smoothmap {

// Finds the points of a surface that lie under those of another. Places are in the callers'
// coordinates, which the two share, and faces are the surface's.
class Overlay {
 public:
  explicit Overlay(const Surface& surface);

  FacePoint Nearest(const Vec3& place) const { return index_.Closest(place); }
  // The nearest that does not face against `normal`, unless that is much farther. So a sleeve goes
  // with its arm where it touches the flank, and an upper lip with the upper lip.
  FacePoint Under(const Vec3& place, const Vec3& normal) const;
  // Straight along the normal if that is nearly as short. Nearest points would pass over the
  // hollows of a sculpt.
  FacePoint Along(const Vec3& place, const Vec3& normal) const;

  // The nearest of one face, as where a ray met it.
  FacePoint OnFace(uint32_t face, const Vec3& place) const;

  Vec3 PositionOf(const FacePoint& point) const { return index_.PositionOf(point); }
  // Of unit length, and smooth.
  Vec3 NormalAt(const FacePoint& point) const;
  const TriangleIndex& index() const { return index_; }
  const std::vector<Vec3>& normals() const { return normals_; }
  // The longest side of its box: a body's height.
  double size() const { return size_; }

  // Reverses the normals of each piece that mostly faces against the nearest of `other`. An open
  // sheet does not say by itself which side is out.
  void FaceLike(const Overlay& other);
  Vec3 FaceNormal(uint32_t face) const;

 private:
  TriangleIndex index_;
  std::vector<Vec3> normals_;
  std::vector<bool> reversed_;  // by vertex
  double size_;
};

}  // namespace smoothmap
