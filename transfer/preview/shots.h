// What is worth showing of an asset.
#pragma once

#include <string>
#include <vector>

#include "asset/scene/asset.h"
#include "core/surface/mesh/point_map.h"

namespace smoothmap {

struct Shot {
  std::string title;
  std::vector<Vec3> places;       // of the flat view's vertices
  std::vector<Both<Vec3>> bones;  // from a joint's parent to the joint
  Vec3 towards;                   // the viewer
  Eigen::AlignedBox3d focus;      // empty for all of it
};

// Four or eight: the asset at rest with its skeleton, poses of its clips that differ most, its
// largest shapes from close by, and in any room that is left, other sides of it. All are given
// `turn`, and have y up, as the formats that hold a rig do; an asset that would lie flat is stood
// up.
std::vector<Shot> ShotsOf(const Asset& asset, const Eigen::Matrix3d& turn);

}  // namespace smoothmap
