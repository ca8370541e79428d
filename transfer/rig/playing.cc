#include "transfer/rig/playing.h"

#include <algorithm>

namespace smoothmap {
namespace {

Vec3 VectorAt(const Keys& keys, double time) {
  return {keys.At(time, 0), keys.At(time, 1), keys.At(time, 2)};
}

}  // namespace

void PlayOn(const Channel& channel, double time, Transform& transform) {
  if (channel.path == Channel::kRotation) {
    transform.rotation = channel.keys.RotationAt(time);
  } else {
    (channel.path == Channel::kScale ? transform.scale : transform.translation) =
        VectorAt(channel.keys, time);
  }
}

std::vector<float> SampleTimes(std::span<const Keys* const> all) {
  constexpr float kLongestStep = 1.0F / 20;
  constexpr float kMostPieces = 8;
  std::vector<float> keyed;
  for (const Keys* keys : all) keyed.insert(keyed.end(), keys->times.begin(), keys->times.end());
  std::ranges::sort(keyed);
  keyed.erase(std::unique(keyed.begin(), keyed.end()), keyed.end());
  std::vector<float> times;
  for (size_t k = 0; k < keyed.size(); ++k) {
    const float step = k + 1 < keyed.size() ? keyed[k + 1] - keyed[k] : 0;
    const int pieces =
        static_cast<int>(std::clamp(std::ceil(step / kLongestStep), 1.0F, kMostPieces));
    for (int piece = 0; piece < pieces; ++piece)
      times.push_back(keyed[k] + step * static_cast<float>(piece) / static_cast<float>(pieces));
  }
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

Player::Player(const Pose& pose, std::span<const Transform> rest, std::vector<BoundPoint> points)
    : pose_(pose), rest_(rest), points_(std::move(points)), slots_(rest.size(), kNone) {
  std::vector<bool> needed(rest.size(), false);
  for (const BoundPoint& point : points_) {
    for (const auto& [node, weight] : point.weights) needed[node] = needed[node] || weight > 0;
  }
  pose.MarkAncestors(needed);
  for (const uint32_t node : pose.order) {
    if (!needed[node]) continue;
    slots_[node] = nodes_.size();
    nodes_.push_back(node);
  }
  transforms_.resize(nodes_.size());
  from_rest_ = worlds_ = motions_ = {nodes_.size(), Eigen::Affine3d::Identity()};
  Seek({}, 0);
  std::ranges::transform(worlds_, from_rest_.begin(), InverseOrIdentity);
  Seek({}, 0);
}

std::vector<const Keys*> Player::KeysIn(const Animation& clip) const {
  std::vector<const Keys*> keys;
  for (const Channel& channel : clip.channels) {
    if (channel.moves_node() && Plays(channel.node)) keys.push_back(&channel.keys);
  }
  return keys;
}

void Player::Seek(const Animation& clip, double time) {
  for (size_t slot = 0; slot < nodes_.size(); ++slot) transforms_[slot] = rest_[nodes_[slot]];
  for (const Channel& channel : clip.channels) {
    if (channel.moves_node() && Plays(channel.node))
      PlayOn(channel, time, transforms_[slots_[channel.node]]);
  }
  for (size_t slot = 0; slot < nodes_.size(); ++slot) {
    const uint32_t parent = pose_.parents[nodes_[slot]];
    worlds_[slot] = transforms_[slot].Matrix();
    if (parent != kNone) worlds_[slot] = world(parent) * worlds_[slot];
    motions_[slot] = worlds_[slot] * from_rest_[slot];
  }
}

Vec3 Player::Place(size_t point) const {
  const auto& [place, weights] = points_[point];
  Vec3 move = Vec3::Zero();
  for (const auto& [node, weight] : weights) {
    if (weight > 0) move += weight * (motions_[slots_[node]] * place - place);
  }
  return place + move;
}

double EndOf(const Animation& clip) {
  double end = 0;
  for (const Channel& channel : clip.channels) {
    if (channel.moves_node()) end = std::max<double>(end, channel.keys.times.back());
  }
  return end;
}

}  // namespace smoothmap
