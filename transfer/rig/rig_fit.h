#pragma once

#include <map>
#include <span>
#include <vector>

#include "asset/scene/asset.h"
#include "transfer/face/anatomy.h"
#include "transfer/rig/mirror.h"
#include "transfer/rig/rigged_mesh.h"
#include "transfer/rig/skeleton.h"

namespace smoothmap {

// For each node, the nearest joint or animated node at or above it; or kNone.
std::vector<uint32_t> NodeCarriers(const Asset& asset);

// Whether the asset shows a skin, or rigid parts that move apart.
bool IsRigged(const Asset& asset);

// By vertex of the flat view, and naming nodes. A rigid part follows the nearest joint or
// animated node above it, or else its own.
std::vector<SkinWeights> NodeWeights(const Asset& asset);

// Every node, where it is at rest.
std::vector<Joint> NodeJoints(const Asset& asset);

// The source's nodes, refitted into the target. Node numbers are the source's.
class RigFit {
 public:
  // `source` and `guide` must stay as they are for as long as this is used. A joint at
  // the centre of one of the source's `eyeballs` goes to that of the target's.
  static StatusOr<RigFit> Of(const Correspondence& link, const Asset& source, const RigGuide& guide,
                             std::span<const Both<Ball>> eyeballs = {});

  // The source's own, with nothing moved.
  static RigFit InPlace(const Asset& source);

  const RigGuide& guide() const { return guide_; }
  const std::optional<Mirror>& mirror() const { return mirror_; }
  // Of the body as a whole.
  const Eigen::Matrix3d& turn() const { return skeleton_.turn; }
  double scale() const { return scale_; }

  // The source's NodeWeights.
  const std::vector<SkinWeights>& weights() const { return weights_; }
  RiggedMesh rigged_source() const {
    return {source_.mesh.positions, source_.mesh.triangles, weights_};
  }
  // Its nodes, where they are in the source.
  const std::vector<Joint>& joints() const { return joints_; }
  // And where they are in the target.
  std::vector<Joint> NewJoints() const;
  const JointMove& move(uint32_t node) const { return skeleton_.moves[node]; }
  // How the map turns the skin of each.
  const std::vector<Eigen::Matrix3d>& skin_turns() const { return skin_turns_; }
  // The skins that the source shows, each once.
  const std::vector<uint32_t>& shown_skins() const { return shown_skins_; }
  // Whether it is a joint or animated, or hangs from one that is.
  bool Moves(uint32_t node) const { return carriers_[node] != kNone; }

  const std::vector<Transform>& old_transforms() const { return old_transforms_; }
  const std::vector<Transform>& transforms() const { return transforms_; }
  const Eigen::Affine3d& world(uint32_t node) const { return worlds_[node]; }

  // Rotation keys hold as they are, since joints turn with the skin. Translation keys keep their
  // offset from the rest pose, at the target's scale.
  void Retarget(Channel& channel) const;

  // For a skin over `joints` that weighs them by `tables`. The target is bound in the pose in which
  // the source's `skins` were, unless undoing that pose would fold it; then as it stands.
  std::vector<Eigen::Affine3d> InverseBinds(std::span<const uint32_t> joints,
                                            std::span<const uint32_t> skins,
                                            std::span<const SkinTable* const> tables) const;

 private:
  struct Bend {
    uint32_t above;
    Eigen::Affine3d motion;
  };

  RigFit(const Asset& source, const RigGuide& guide, double size, double scale);
  Status Finish(const Correspondence& link, const Figure& figure);
  void FitNodes();
  void FitNode(uint32_t node, bool refitted);
  void AddBends(uint32_t skin, std::map<uint32_t, Bend>& bends) const;
  void BindAsTheSource(uint32_t skin, std::span<const uint32_t> joints,
                       std::span<Eigen::Affine3d> inverse_binds) const;

  const Asset& source_;
  const RigGuide& guide_;
  double size_;  // of the source
  double scale_;
  bool is_in_place_ = false;
  std::vector<uint32_t> carriers_;
  std::vector<SkinWeights> weights_;
  std::vector<Joint> joints_;
  std::vector<uint32_t> shown_skins_;
  std::vector<std::vector<bool>> weighted_;  // by skin and joint
  std::vector<uint32_t> ranks_;              // each node's place in the pose's order
  RefittedSkeleton skeleton_;
  std::vector<Eigen::Matrix3d> skin_turns_;
  std::optional<Mirror> mirror_;
  std::vector<Transform> old_transforms_;
  std::vector<Transform> transforms_;
  std::vector<Eigen::Affine3d> worlds_;
};

}  // namespace smoothmap
