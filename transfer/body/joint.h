#pragma once

#include <span>
#include <vector>

#include "core/base/index_lists.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap {

struct Joint {
  uint32_t parent = kNone;
  Vec3 place = Vec3::Zero();  // in the mesh's space
};

// Each parent before its children. There must be no cycle.
std::vector<uint32_t> ParentsFirst(std::span<const Joint> joints);

}  // namespace smoothmap
