#pragma once

#include <optional>

#include "core/numeric/search/triangle_index.h"
#include "transfer/link/correspondence.h"
#include "transfer/rig/guide.h"

namespace smoothmap {

// The plane that mirrors most of a target. What it does not mirror, such as an axe or a raised arm,
// is left as it is.
class Mirror {
 public:
  // None unless the target is mirrored near where `places` put the figure's twin joints.
  static StatusOr<std::optional<Mirror>> Of(const Correspondence& link, const RigGuide& guide,
                                            std::span<const Vec3> places);

  // Returns, by joint, whether its skin is mirrored.
  std::vector<bool> EvenJoints(const Correspondence& link, const Figure& figure,
                               std::span<Vec3> places) const;
  // `weights` are by the target's vertices.
  Status EvenWeights(const Correspondence& link, const Figure& figure,
                     std::vector<SkinWeights>& weights) const;

 private:
  using Plane = Eigen::Hyperplane<double, 3>;

  Mirror(const Mesh& target, const Plane& plane, double size);
  Vec3 Image(const Vec3& place) const {
    return place - 2 * plane_.signedDistance(place) * plane_.normal();
  }
  void Improve(std::span<const Vec3> probes);
  // From 1 if the image of `place` lies on the target at `nearest`, to 0 if it is clearly off.
  double Likeness(const Vec3& place, const FacePoint& nearest) const;
  double Likeness(const Vec3& place) const {
    return Likeness(place, target_.Closest(Image(place)));
  }

  TriangleIndex target_;
  Plane plane_;
  double tolerance_;
};

}  // namespace smoothmap
