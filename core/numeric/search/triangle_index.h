#pragma once

#include <absl/functional/function_ref.h>

#include <optional>
#include <vector>

#include "core/base/bytes.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// Finds the nearest point on any triangles: long ones, lone ones, or ones that are only a point.
// Safe to query from several threads.
class TriangleIndex {
 public:
  // There must be a face.
  TriangleIndex(std::vector<Vec3> positions, std::vector<Face> faces);

  FacePoint Closest(const Vec3& query) const;
  // Among the faces with wanted(face) that come within `reach`.
  std::optional<FacePoint> Closest(const Vec3& query, double reach,
                                   absl::FunctionRef<bool(uint32_t)> wanted) const;
  Vec3 PositionOf(const FacePoint& point) const;

  const std::vector<Vec3>& positions() const { return positions_; }
  const std::vector<Face>& faces() const { return faces_; }
  size_t Bytes() const { return BytesOf(positions_, faces_, order_, boxes_); }

 private:
  struct Entry;
  struct Search;

  void Build(size_t node, std::span<Entry> entries);
  void Descend(size_t node, std::span<const uint32_t> faces, Search& search) const;

  std::vector<Vec3> positions_;
  std::vector<Face> faces_;
  // Node 1 has all of order_; nodes 2n and 2n + 1 have the two halves of node n.
  std::vector<uint32_t> order_;
  std::vector<Eigen::AlignedBox3d> boxes_;
};

}  // namespace smoothmap
