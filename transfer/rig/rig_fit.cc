#include "transfer/rig/rig_fit.h"

#include <algorithm>

#include "core/numeric/dense/small_dense.h"
#include "transfer/rig/rest_turns.h"

namespace smoothmap {
namespace {

// Blending joints that are far apart in angle flattens space, and undoing that would make spikes.
bool Folds(std::span<const Eigen::Affine3d> motions, const SkinTable& table) {
  constexpr double kLeastVolume = 0.05;
  for (size_t i = 0; i < table.influences.size(); i += table.width) {
    Eigen::Matrix3d blend = Eigen::Matrix3d::Zero();
    double volume = 0;
    for (const auto& [joint, weight] : table[i / table.width]) {
      blend += weight * motions[joint].linear();
      volume += weight * std::cbrt(std::abs(motions[joint].linear().determinant()));
    }
    if (!(blend.determinant() > kLeastVolume * volume * volume * volume)) return true;
  }
  return false;
}

}  // namespace

std::vector<uint32_t> NodeCarriers(const Asset& asset) {
  std::vector<uint32_t> carriers(asset.scene.nodes.size(), kNone);
  for (const Skin& skin : asset.scene.skins) {
    for (const uint32_t joint : skin.joints) carriers[joint] = joint;
  }
  for (const Animation& animation : asset.scene.animations) {
    for (const Channel& channel : animation.channels) {
      if (channel.moves_node()) carriers[channel.node] = channel.node;
    }
  }
  for (const uint32_t node : asset.pose.order) {
    const uint32_t parent = asset.pose.parents[node];
    if (carriers[node] == kNone && parent != kNone) carriers[node] = carriers[parent];
  }
  return carriers;
}

bool IsRigged(const Asset& asset) {
  const std::vector<uint32_t> carriers = NodeCarriers(asset);
  return std::ranges::any_of(asset.instances, [&](const Instance& instance) {
    return asset.scene.nodes[instance.node].skin != kNone ||
           carriers[instance.node] != carriers[asset.instances[0].node];
  });
}

std::vector<SkinWeights> NodeWeights(const Asset& asset) {
  const std::vector<uint32_t> carriers = NodeCarriers(asset);
  std::vector<SkinWeights> weights;
  weights.reserve(asset.mesh.vertex_count());
  std::vector<Influence> influences;
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    const uint32_t skin = asset.scene.nodes[instance.node].skin;
    if (skin == kNone) {
      const uint32_t node =
          carriers[instance.node] != kNone ? carriers[instance.node] : instance.node;
      weights.insert(weights.end(), geometry.vertex_count(), {{{node, 1}}});
      continue;
    }
    for (size_t i = 0; i < geometry.vertex_count(); ++i) {
      for (const auto& [joint, weight] : geometry.skin[i])
        influences.push_back({asset.scene.skins[skin].joints[joint], weight});
      KeepStrongest(influences, weights.emplace_back());
    }
  }
  return weights;
}

std::vector<Joint> NodeJoints(const Asset& asset) {
  std::vector<Joint> joints;
  for (size_t n = 0; n < asset.scene.nodes.size(); ++n)
    joints.push_back({asset.pose.parents[n], asset.pose.worlds[n].translation()});
  return joints;
}

RigFit::RigFit(const Asset& source, const RigGuide& guide, double size, double scale)
    : source_(source),
      guide_(guide),
      size_(size),
      scale_(scale),
      carriers_(NodeCarriers(source)),
      weights_(NodeWeights(source)),
      joints_(NodeJoints(source)),
      weighted_(source.scene.skins.size()) {
  const Scene& scene = source.scene;
  for (const Instance& instance : source.instances) {
    const uint32_t skin = scene.nodes[instance.node].skin;
    if (skin == kNone) continue;
    if (weighted_[skin].empty()) shown_skins_.push_back(skin);
    weighted_[skin].resize(scene.skins[skin].joints.size(), false);
    for (const auto& [joint, weight] : source.GeometryOf(instance).skin.influences) {
      if (weight > 0) weighted_[skin][joint] = true;
    }
  }
  for (const Node& node : scene.nodes) old_transforms_.push_back(node.transform);
  ranks_.resize(joints_.size());
  for (size_t rank = 0; rank < ranks_.size(); ++rank) ranks_[source.pose.order[rank]] = rank;
}

RigFit RigFit::InPlace(const Asset& source) {
  static const RigGuide none;
  RigFit fit(source, none, 0, 1);
  fit.is_in_place_ = true;
  fit.skeleton_.turn.setIdentity();
  for (const Joint& joint : fit.joints_) fit.skeleton_.moves.push_back({joint.place, fit.turn()});
  fit.transforms_ = fit.old_transforms_;
  fit.worlds_ = source.pose.worlds;
  return fit;
}

StatusOr<RigFit> RigFit::Of(const Correspondence& link, const Asset& source, const RigGuide& guide,
                            std::span<const Both<Ball>> eyeballs) {
  const double size = link.repaired(kSource).surface.scale;
  RigFit fit(source, guide, size, link.repaired(kTarget).surface.scale / size);
  SM_ASSIGN_OR_RETURN(fit.skeleton_,
                      RefitSkeleton(link, fit.joints_, fit.weights_, guide.stand_in));
  if (guide.figure.has_value()) SM_RETURN_IF_ERROR(fit.Finish(link, *guide.figure));
  for (const auto& [from, to] : eyeballs) {
    for (size_t j = 0; j < fit.joints_.size(); ++j) {
      if ((fit.joints_[j].place - from.centre).norm() < from.radius / 2)
        fit.skeleton_.moves[j].place = to.centre;
    }
  }
  fit.FitNodes();
  return fit;
}

Status RigFit::Finish(const Correspondence& link, const Figure& figure) {
  std::vector<Vec3> places;
  for (const JointMove& move : skeleton_.moves) {
    places.push_back(move.place);
    skin_turns_.push_back(move.turn);
  }
  SM_ASSIGN_OR_RETURN(mirror_, Mirror::Of(link, guide_, places));
  std::vector<bool> mirrored(places.size(), false);
  if (mirror_.has_value()) mirrored = mirror_->EvenJoints(link, figure, places);
  for (size_t j = 0; j < places.size(); ++j) skeleton_.moves[j].place = places[j];
  TurnByDirections(figure, joints_, guide_.stand_in.has_value(), mirrored, skeleton_);
  return OkStatus();
}

std::vector<Joint> RigFit::NewJoints() const {
  std::vector<Joint> joints = joints_;
  for (size_t j = 0; j < joints.size(); ++j) joints[j].place = skeleton_.moves[j].place;
  return joints;
}

void RigFit::FitNodes() {
  const Pose& pose = source_.pose;
  std::vector<bool> refitted(joints_.size(), false);  // what moves, and all that it hangs from
  for (const uint32_t node : pose.order) refitted[node] = Moves(node);
  pose.MarkAncestors(refitted);
  transforms_.resize(joints_.size());
  worlds_.resize(joints_.size());
  for (const uint32_t node : pose.order) FitNode(node, refitted[node]);
}

// A node keeps its scale, so that scale keys hold too.
void RigFit::FitNode(uint32_t node, bool refitted) {
  const uint32_t parent = source_.pose.parents[node];
  const Eigen::Affine3d above = parent == kNone ? Eigen::Affine3d::Identity() : worlds_[parent];
  Transform& transform = transforms_[node] = source_.scene.nodes[node].transform;
  if (refitted && IsSquashed(above)) {
    transform.translation *= skeleton_.moves[node].scale;
  } else if (refitted) {
    const auto& [place, turn, scale] = skeleton_.moves[node];
    const Eigen::Affine3d into_parent = InverseOrIdentity(above);
    Eigen::Matrix3d change = into_parent.linear() * turn;
    if (parent != kNone) change *= source_.pose.worlds[parent].linear();
    const Eigen::Matrix3d rotation = NearestRotation(change);
    transform.translation = into_parent * place;
    transform.rotation = (Eigen::Quaterniond(rotation) * transform.rotation).normalized();
    if (transform.linear.has_value()) transform.linear = rotation * *transform.linear;
  }
  worlds_[node] = above * transform.Matrix();
}

void RigFit::Retarget(Channel& channel) const {
  if (!channel.moves_node() || is_in_place_) return;
  // No parent holds the turn of the whole body for a root, so its keys do.
  const bool is_root = source_.pose.parents[channel.node] == kNone;
  const Eigen::Quaterniond turn(is_root ? skeleton_.turn : Eigen::Matrix3d::Identity());
  std::vector<float>& values = channel.keys.values;
  for (size_t i = 0; is_root && channel.path == Channel::kRotation && i < values.size(); i += 4) {
    Eigen::Map<Eigen::Quaternionf> rotation(&values[i]);
    rotation = turn.cast<float>() * Eigen::Quaternionf(rotation);
  }
  const Vec3& old_rest = source_.scene.nodes[channel.node].transform.translation;
  for (size_t i = 0; channel.path == Channel::kTranslation && i < values.size(); i += 3) {
    auto value = Eigen::Vector3f::Map(&values[i]);
    const double is_place = channel.keys.IsSlope(i / 3) ? 0 : 1;
    const Vec3 offset =
        skeleton_.moves[channel.node].scale * (turn * (value.cast<double>() - is_place * old_rest));
    value = (is_place * transforms_[channel.node].translation + offset).cast<float>();
  }
}

// Joints without weight are passed over, since exporters give them any bind matrix.
void RigFit::AddBends(uint32_t skin, std::map<uint32_t, Bend>& bends) const {
  const std::vector<uint32_t>& joints = source_.scene.skins[skin].joints;
  std::map<uint32_t, const Eigen::Affine3d*> motions;  // by rank
  for (size_t j = 0; j < weighted_[skin].size(); ++j) {
    if (weighted_[skin][j]) motions[ranks_[joints[j]]] = &source_.pose.joint_motions[skin][j];
  }
  for (const auto& [rank, motion] : motions) {
    if (rank == motions.begin()->first) continue;
    uint32_t above = source_.pose.parents[source_.pose.order[rank]];
    while (above != kNone && !motions.contains(ranks_[above])) above = source_.pose.parents[above];
    if (above == kNone) above = source_.pose.order[motions.begin()->first];
    bends.try_emplace(rank, Bend{above, *motion * InverseOrIdentity(*motions.at(ranks_[above]))});
  }
}

std::vector<Eigen::Affine3d> RigFit::InverseBinds(std::span<const uint32_t> joints,
                                                  std::span<const uint32_t> skins,
                                                  std::span<const SkinTable* const> tables) const {
  std::map<uint32_t, Bend> bends;  // by rank, so that a joint follows the one above it
  for (const uint32_t skin : skins) AddBends(skin, bends);
  std::map<uint32_t, Eigen::Affine3d> since_binding;  // by node
  const auto motion_of = [&](uint32_t node) {
    while (node != kNone && !since_binding.contains(node)) node = source_.pose.parents[node];
    return node == kNone ? Eigen::Affine3d::Identity() : since_binding[node];
  };
  for (const auto& [rank, bend] : bends) {
    const uint32_t node = source_.pose.order[rank];
    const Vec3 place = source_.pose.worlds[node].translation();
    // Matrices are stored in float32, so a rig that was saved as it was bound is not quite so.
    const bool straight = bend.motion.linear().isIdentity(1e-4) &&
                          (bend.motion * place - place).norm() < 1e-4 * size_;
    Eigen::Affine3d motion = motion_of(bend.above);
    if (!straight) {
      motion = RefitBend(bend.motion, place, skeleton_.moves[node], skeleton_.moves[bend.above]) *
               motion;
    }
    since_binding[node] = motion;
  }
  std::vector<Eigen::Affine3d> motions;
  for (const uint32_t joint : joints) motions.push_back(motion_of(joint));
  const bool folds =
      std::ranges::any_of(tables, [&](const SkinTable* table) { return Folds(motions, *table); });
  if (folds) motions.assign(joints.size(), Eigen::Affine3d::Identity());
  for (size_t j = 0; j < joints.size(); ++j)
    motions[j] = InverseOrIdentity(worlds_[joints[j]]) * motions[j];
  if (is_in_place_ && !folds && !skins.empty()) BindAsTheSource(skins[0], joints, motions);
  return motions;
}

// Each skin of the source may store its vertices in a space of its own. This takes that of `skin`,
// whose matrices then hold to the last bit.
void RigFit::BindAsTheSource(uint32_t skin, std::span<const uint32_t> joints,
                             std::span<Eigen::Affine3d> inverse_binds) const {
  const Skin& given = source_.scene.skins[skin];
  std::map<uint32_t, size_t> places;
  for (size_t j = 0; j < joints.size(); ++j) places[joints[j]] = j;
  const size_t first = std::ranges::find(weighted_[skin], true) - weighted_[skin].begin();
  if (first == given.joints.size()) return;
  const Eigen::Affine3d space =
      InverseOrIdentity(inverse_binds[places.at(given.joints[first])]) * given.inverse_binds[first];
  for (Eigen::Affine3d& inverse_bind : inverse_binds) inverse_bind = inverse_bind * space;
  // One that only another skin or a rigid part uses may have any matrix in this.
  std::vector<bool> is_used(joints_.size(), false);
  for (const SkinWeights& own : weights_) {
    for (const auto& [node, weight] : own) is_used[node] = is_used[node] || weight > 0;
  }
  for (size_t j = 0; j < given.joints.size(); ++j) {
    if (weighted_[skin][j] || !is_used[given.joints[j]])
      inverse_binds[places.at(given.joints[j])] = given.inverse_binds[j];
  }
}

}  // namespace smoothmap
