// Lashes, brows and whiskers: the loose parts on a face, and the skin that each grows from.
#pragma once

#include <vector>

#include "transfer/face/visage.h"

namespace smoothmap {

struct Rooted {
  uint32_t vertex;
  FacePoint root;
  uint32_t eye;  // for a lash, its place among the organs; or else kNone
};

StatusOr<std::vector<Rooted>> RootsOf(const Visage& visage, const StopCheck& stop);

}  // namespace smoothmap
