#pragma once

#include <vector>

#include "client/gltf/document.h"

namespace smoothmap::gltf {

// A document's nodes, checked to form a forest.
struct Scene {
  explicit Scene(const Document& document);

  std::vector<uint32_t> parents;  // kNone for a root
  std::vector<Eigen::Affine3d> locals;
  std::vector<Eigen::Affine3d> worlds;
  // The default scene's nodes, depth first; without scenes, all nodes.
  std::vector<uint32_t> shown;
};

}  // namespace smoothmap::gltf
