#pragma once

#include <span>
#include <vector>

#include "core/base/index_lists.h"
#include "core/mesh/geometry.h"

namespace smoothmap {

struct Joint {
  uint32_t parent = kNone;
  Eigen::Affine3d bind = Eigen::Affine3d::Identity();  // its frame in the mesh's space, at rest
};

// Each parent before its children. There must be no cycle.
std::vector<uint32_t> ParentsFirst(std::span<const Joint> joints);

// A joint's frame in its parent's.
Eigen::Affine3d LocalFrame(std::span<const Joint> joints, size_t joint);

}  // namespace smoothmap
