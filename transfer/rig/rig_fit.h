#pragma once

#include <map>
#include <span>
#include <vector>

#include "asset/scene/asset.h"
#include "transfer/rig/skeleton.h"

namespace smoothmap {

// Whether the asset shows a skin, or rigid parts that move apart.
bool IsRigged(const Asset& asset);

// By vertex of the flat view, and naming nodes. A rigid part follows the nearest joint or
// animated node above it, or else its own.
std::vector<SkinWeights> NodeWeights(const Asset& asset);

// The source's nodes, refitted into the target. Node numbers are the source's.
class RigFit {
 public:
  // `source` must stay as it is for as long as this is used.
  static StatusOr<RigFit> Of(const Correspondence& link, const Asset& source);

  // The source's NodeWeights.
  const std::vector<SkinWeights>& weights() const { return weights_; }
  // Its nodes, where they are in the source.
  const std::vector<Joint>& joints() const { return joints_; }
  // The skins that the source shows, each once.
  const std::vector<uint32_t>& shown_skins() const { return shown_skins_; }
  // Whether it is a joint or animated, or hangs from one that is.
  bool Moves(uint32_t node) const { return carriers_[node] != kNone; }

  const Transform& transform(uint32_t node) const { return transforms_[node]; }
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

  RigFit(const Correspondence& link, const Asset& source);
  void FitNodes();
  void FitNode(uint32_t node, bool refitted);
  void AddBends(uint32_t skin, std::map<uint32_t, Bend>& bends) const;

  const Asset& source_;
  double size_;  // of the source
  std::vector<uint32_t> carriers_;
  std::vector<SkinWeights> weights_;
  std::vector<Joint> joints_;
  std::vector<uint32_t> shown_skins_;
  std::vector<std::vector<bool>> weighted_;  // by skin and joint
  std::vector<uint32_t> ranks_;              // each node's place in the pose's order
  RefittedSkeleton skeleton_;
  std::vector<Transform> transforms_;
  std::vector<Eigen::Affine3d> worlds_;
};

}  // namespace smoothmap
