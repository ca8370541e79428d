#pragma once

#include <string>
#include <vector>

#include "core/rig/joint.h"
#include "core/rig/skin_weights.h"

namespace smoothmap {

struct Morph {
  std::string name;
  double default_weight = 0;
  std::vector<float> offsets;  // x, y, z of each vertex
};

// Keyframes, as glTF has them.
struct AnimationChannel {
  uint32_t joint;    // kNone for the morphs' weights
  std::string path;  // translation, rotation, scale or weights
  std::string interpolation;
  std::vector<float> times;
  std::vector<float> values;
};

struct Animation {
  std::string name;
  std::vector<AnimationChannel> channels;
};

// All that moves a mesh.
struct Rig {
  // First the joints that the skin names, then the nodes that hold them, under a single root.
  std::vector<Joint> joints;
  std::vector<std::string> joint_names;
  size_t skin_joint_count = 0;
  std::vector<SkinWeights> skin;  // by vertex

  std::vector<Morph> morphs;
  std::vector<Animation> animations;
};

}  // namespace smoothmap
