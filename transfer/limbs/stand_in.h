// A rigged source in the proportions and the pose of a target, from where the matcher can finish.
#pragma once

#include "core/surface/mesh/point_map.h"
#include "transfer/limbs/skin_search.h"
#include "transfer/limbs/stance.h"

namespace smoothmap {

struct StandIn {
  static constexpr double kAlike = 0.15;  // the most unlikeness of two bodies of one build

  Stance stance;
  std::vector<SkinSample> skin = {};  // the figure's, in the stance's coordinates
  // By sample of that skin and of the target's: the other's nearest that faces alike.
  Both<std::vector<SkinSearch::Partner>> partners = {};
  // By vertex of each mesh: the nearest sample of its own skin.
  Both<std::vector<uint32_t>> samples = {};
  // The share of the target's area that the source has on another limb, or not at all.
  double unlikeness = 0;

  // In the target's own coordinates.
  Eigen::Matrix3d turn = {};  // of the source as a whole
  Mesh mesh = {};
  std::vector<Vec3> joints = {};
  // By joint: that of the trunk or of a limb's chain which it is, or moves with.
  std::vector<uint32_t> main_joints = {};

  // `weights` are by the source's vertices.
  static StatusOr<StandIn> Of(const Figure& figure, const Both<Mesh>& meshes,
                              std::span<const SkinWeights> weights, Stance stance,
                              const StopCheck& stop);

  bool is_alike() const { return unlikeness < kAlike; }
  // From each vertex of a side to the other's nearest skin.
  PointMap FirstMap(size_t side) const;
  // The share of a limb's skin that has none of the target's near it.
  double Astray(const Figure& figure, size_t limb) const;
  // Those that found no place, by their numbers. A tail need not have one.
  std::vector<size_t> LostLimbs(const Figure& figure) const;
};

}  // namespace smoothmap
