#pragma once

#include <optional>

#include "transfer/link/correspondence.h"
#include "transfer/looks/source_look.h"
#include "transfer/looks/tangent_space.h"

namespace smoothmap {

// What a normal map on the target must say, for it to shade as the source does.
//
// A target of the source's own shape, such as a sculpt's game mesh, takes the source's normals
// whole. Any other keeps its own form. It takes only how the source's normals tilt from their mean
// over some length: the greatest at which the source is much the rougher of the two.
class Relief {
 public:
  // Both must have faces. All but the assets must outlive it.
  static StatusOr<Relief> Of(const Correspondence& link, const Asset& source,
                             const SourceLook& look, const TangentSpace& target);

  // Or else it has only the source's normal maps to give.
  bool has_geometry() const { return turn_.has_value() || !broad_.empty(); }

  // In the tangent space at a point of the target, whose match is `point`.
  Vec3 At(size_t triangle, const Vec3& weights, const FacePoint& point) const;

 private:
  Relief(const Correspondence& link, const SourceLook& look, TangentSpace source,
         const TangentSpace& target)
      : link_(link), look_(look), source_(std::move(source)), target_(target) {}

  Status FindBroadNormals();
  Both<double> Roughness(const Both<std::vector<Vec3>>& broad) const;

  const Correspondence& link_;
  const SourceLook& look_;
  TangentSpace source_;
  const TangentSpace& target_;
  std::optional<Eigen::Matrix3d> turn_;  // if the shapes are the same
  std::vector<Vec3> broad_;              // the source's mean normals, by vertex
};

}  // namespace smoothmap
