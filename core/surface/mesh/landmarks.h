#pragma once

#include <string>
#include <vector>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/numeric/dense/geometry.h"
#include "core/surface/mesh/point_map.h"

namespace smoothmap {

// Landmarks with what people call them.
struct Landmarks {
  std::vector<VertexPair> pairs;
  std::vector<std::string> names;       // one for each; empty where it has none
  Both<std::vector<Vec3>> places = {};  // none, or for each the position that it was given by

  // Makes the name printable, and cuts it to the limit.
  void Add(const VertexPair& pair, std::string_view name) {
    pairs.push_back(pair);
    name = name.substr(0, kMaxLandmarkNameBytes);
    while (Printable(name).size() > kMaxLandmarkNameBytes) name.remove_suffix(1);
    names.push_back(Printable(name));
  }
};

}  // namespace smoothmap
