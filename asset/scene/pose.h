// Where a scene's nodes and vertices are when nothing plays.
#pragma once

#include <span>
#include <vector>

#include "asset/scene/scene.h"

namespace smoothmap {

struct Pose {
  Pose() = default;
  explicit Pose(const Scene& scene);

  // Also marks every node above one that is marked.
  void MarkAncestors(std::vector<bool>& marks) const;
  // The lowest node that has all the marked ones at or beneath it, or kNone.
  uint32_t CommonAncestor(const std::vector<bool>& marks) const;

  std::vector<uint32_t> parents;  // kNone for a root
  std::vector<uint32_t> order;    // all nodes, depth first
  std::vector<uint32_t> shown;    // those under the shown roots, likewise
  std::vector<Eigen::Affine3d> worlds;
  // By skin and joint: what takes a stored vertex into the scene.
  std::vector<std::vector<Eigen::Affine3d>> joint_motions;
};

// What takes each stored vertex of a geometry into the scene: the blend of its joints' motions if
// the node has a skin, and else the node's own matrix. The pose and the table must outlive it.
class Placement {
 public:
  Placement(const Scene& scene, const Pose& pose, uint32_t node, const SkinTable& skin);

  Eigen::Affine3d At(size_t vertex) const;

 private:
  Eigen::Affine3d world_;
  std::span<const Eigen::Affine3d> joints_;
  const SkinTable* skin_;
};

// Adds the morph targets, at these weights, to the positions or to the vertex attribute `name`.
void ApplyMorphs(const Geometry& geometry, std::span<const double> weights, const std::string& name,
                 size_t width, std::span<double> values);

// What `linear` does to a normal, up to its length.
Eigen::Matrix3d NormalMatrix(const Eigen::Matrix3d& linear);

}  // namespace smoothmap
