// What the steps from objects to a scene share.
#pragma once

#include "asset/formats/fbx/read/objects.h"
#include "asset/formats/fbx/read/placing.h"
#include "asset/formats/fbx/read/take.h"
#include "asset/scene/scene.h"

namespace smoothmap::fbx {

// A blend-shape channel: the morph targets that it drives, and the percentage at which each is
// whole.
struct ShapeChannel {
  const Object* object;
  std::vector<std::pair<double, uint32_t>> stops;  // ascending, with one at 0 that has no target
  double percent;                                  // at rest

  void SetWeights(double at_percent, std::span<double> weights) const;
};

struct Reading {
  const Objects& objects;
  Budget& budget;
  Scene scene = {};
  std::vector<Model> models = {};  // parents first; the first is the root
  absl::flat_hash_map<const Object*, uint32_t> model_of = {};  // its first place in those
  absl::flat_hash_map<const Object*, uint32_t> material_of = {};
  absl::flat_hash_map<uint32_t, std::vector<ShapeChannel>> channels_of = {};  // by node
  std::deque<std::pair<const Object*, Take>> takes = {};                      // with their stacks
};

Status ReadMaterials(Reading& reading);
// After the materials and the nodes.
Status ReadMesh(const Model& model, Reading& reading);
// Before the nodes, since it finds the models whose scales are uneven in some clip.
Status ReadTakes(Reading& reading);
// After the meshes.
Status SampleClips(Reading& reading);

}  // namespace smoothmap::fbx
