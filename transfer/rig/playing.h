#pragma once

#include <span>
#include <vector>

#include "asset/scene/pose.h"
#include "asset/scene/skin_weights.h"

namespace smoothmap {

// A point of a skin at rest.
struct BoundPoint {
  Vec3 place;
  SkinWeights weights;  // they name nodes
};

// For a channel that moves a node.
void PlayOn(const Channel& channel, double time, Transform& transform);

// Moves some points of a skin as a clip does. Only the nodes that those need are played.
class Player {
 public:
  // `parents` and the order are those of `pose`, which must outlive it, as `rest` must.
  Player(const Pose& pose, std::span<const Transform> rest, std::vector<BoundPoint> points);

  const std::vector<BoundPoint>& points() const { return points_; }
  size_t node_count() const { return nodes_.size(); }
  bool Plays(uint32_t node) const { return slots_[node] != kNone; }

  // Those of a clip's keys that move its nodes.
  std::vector<const Keys*> KeysIn(const Animation& clip) const;
  void Seek(const Animation& clip, double time);
  Vec3 Place(size_t point) const;
  // Of a node that is played.
  const Eigen::Affine3d& world(uint32_t node) const { return worlds_[slots_[node]]; }
  const Transform& transform(uint32_t node) const { return transforms_[slots_[node]]; }

 private:
  const Pose& pose_;
  std::span<const Transform> rest_;
  std::vector<BoundPoint> points_;
  std::vector<uint32_t> nodes_;  // parents first
  std::vector<uint32_t> slots_;  // by node: its place among those
  std::vector<Transform> transforms_;
  std::vector<Eigen::Affine3d> worlds_;
  std::vector<Eigen::Affine3d> from_rest_;
  std::vector<Eigen::Affine3d> motions_;
};

// When to sample what these keys do together: at each of them, and between those that are far
// apart, but no more than a few times for each.
std::vector<float> SampleTimes(std::span<const Keys* const> all);

// Of its last key.
double EndOf(const Animation& clip);

}  // namespace smoothmap
