#pragma once

#include <absl/functional/function_ref.h>

#include <optional>
#include <vector>

#include "core/base/bytes.h"
#include "core/numeric/dense/geometry.h"
#include "core/numeric/search/triangle_kernels.h"

namespace smoothmap {

// Finds the nearest point on any triangles: long ones, lone ones, or ones that are only a point.
// The face is chosen in float32, so another may be nearer by a millionth of their whole extent.
// Safe to query from several threads.
class TriangleIndex {
 public:
  // There must be a face.
  TriangleIndex(std::vector<Vec3> positions, std::vector<Face> faces);

  FacePoint Closest(const Vec3& query) const;
  // Among the faces with wanted(face) that come within `reach`.
  std::optional<FacePoint> Closest(const Vec3& query, double reach,
                                   absl::FunctionRef<bool(uint32_t)> wanted) const;
  struct Hit {
    uint32_t face;
    double length;
  };
  // Where a ray of unit `direction` first meets a face with wanted(face), from either side.
  std::optional<Hit> Cast(const Vec3& origin, const Vec3& direction,
                          absl::FunctionRef<bool(uint32_t)> wanted) const;
  Vec3 PositionOf(const FacePoint& point) const;

  const std::vector<Vec3>& positions() const { return positions_; }
  const std::vector<Face>& faces() const { return faces_; }
  size_t Bytes() const;

 private:
  Eigen::Vector3f InTree(const Vec3& position) const {
    return ((position - centre_) * shrink_).cast<float>();
  }
  FacePoint PointOn(uint32_t face, const Vec3& query) const;

  std::vector<Vec3> positions_;
  std::vector<Face> faces_;
  Vec3 centre_;
  double shrink_;
  TriangleTree tree_;
};

}  // namespace smoothmap
