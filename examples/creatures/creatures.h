// The project's example: two limbed creatures of different proportions, pose and connectivity. Both
// are one rest shape, meshed twice and then bent by a skeleton, so their true matches are known.
#pragma once

#include <string>
#include <vector>

#include "asset/scene/skin_weights.h"
#include "core/numeric/dense/geometry.h"
#include "core/surface/mesh/point_map.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

struct CreaturePair {
  Both<Mesh> meshes;                  // a stout ape and a lanky runner
  std::vector<VertexPair> landmarks;  // head, left and right hand, left and right foot
  std::vector<VertexPair> truth;      // one for each source vertex
  Both<std::vector<Vec3>> at_rest = {};
};

// With about that many vertices each; at least 1,000.
CreaturePair MakeCreatures(size_t vertex_count);

struct CreatureRig {
  struct Joint {
    std::string name;
    int parent;
    Vec3 place;
  };

  std::vector<Joint> joints;
  std::vector<SkinWeights> skin;
};

// Of one of that pair, as it stands.
CreatureRig MakeRig(const CreaturePair& pair, size_t side);

}  // namespace smoothmap
