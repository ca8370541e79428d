#pragma once

#include <string>
#include <vector>

#include "asset/scene/asset.h"

namespace smoothmap {

// Gives morph targets the normals that their offsets imply: each turns as the faces around it do.
class MorphNormals {
 public:
  // The flat view of `asset` must stay as it is.
  explicit MorphNormals(Asset& asset);

  // For the target `name` that MorphAdder has just added, with the same weight and offsets.
  void Add(const std::string& name, double weight, const SparseRows& offsets);

 private:
  Eigen::Matrix3d TurnOf(uint32_t group, double weight) const;

  Asset& asset_;
  std::vector<Vec3> normals_;     // by vertex of the flat view, in the scene
  std::vector<uint32_t> groups_;  // likewise: the first with its place and normal, as at a seam
  IndexLists faces_;              // by group
  std::vector<Vec3> offsets_;     // zero between calls
};

}  // namespace smoothmap
