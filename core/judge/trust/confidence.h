#pragma once

#include <vector>

#include "core/surface/shape/landmark_distances.h"

namespace smoothmap {

struct Evidence {
  // Another answer, and from 0 to 1 how nearly it won.
  struct Rival {
    Both<VertexMap> maps;
    double strength;
  };

  Both<VertexMap> maps;
  LandmarkDistances distances;
  // Where the maps drift if the bands have their way, and if local rigidity has.
  Both<VertexMap> by_bands;
  Both<VertexMap> by_rigidity;
  std::vector<Rival> rivals;
};

// From 0 to 1 for each vertex of side `from`. The sides must have their curvature.
StatusOr<std::vector<float>> Confidence(const Both<Side>& sides, const Evidence& evidence,
                                        size_t from);

}  // namespace smoothmap
