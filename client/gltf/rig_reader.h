#pragma once

#include <map>
#include <vector>

#include "client/gltf/scene.h"

namespace smoothmap::gltf {

// Merges the skins and morph targets of all shown meshes into one Rig.
class RigReader {
 public:
  RigReader(Document& document, const Scene& scene, Rig& rig);

  // For the `count` vertices from `first` on, which `primitive` of `node` has just added with
  // `linear` applied to them. `node` is kNone in a file without nodes.
  void AddVertices(uint32_t node, const Json& mesh, const Json& primitive, size_t first,
                   size_t count, const Eigen::Matrix3d& linear);

  void Finish(size_t vertex_count);

 private:
  void AddSkinJoints(const Json& skin);
  void AddAncestors();
  uint32_t AddJoint(uint32_t node, const Eigen::Affine3d& bind);
  void AddWeights(uint32_t node, const Json& attributes, size_t count);
  void AddMorphs(const Json& mesh, const Json& primitive, size_t first, size_t count,
                 const Eigen::Matrix3d& linear);
  void AddAnimation(const Json& animation);

  Document& document_;
  const Scene& scene_;
  Rig& rig_;
  std::vector<uint32_t> joint_of_node_;
  std::vector<uint32_t> node_of_joint_;
  std::map<std::string, size_t> morph_named_;
  uint32_t morphed_node_ = kNone;  // the first; only its morph weights can be animated
  size_t morphs_of_that_node_ = 0;
};

}  // namespace smoothmap::gltf
