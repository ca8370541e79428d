// For each vertex of the target's face, what it takes its shapes and its weights from.
#pragma once

#include <vector>

#include "transfer/face/carriers.h"
#include "transfer/face/meeting.h"
#include "transfer/face/roots.h"

namespace smoothmap {

struct FacePlan {
  struct Inside {
    Both<Interior> interiors;
    Carriers carriers;  // of the source
  };

  FaceLink face;
  std::vector<SkinLanding> skin;
  std::vector<Inside> insides;  // by pair
  std::vector<Rooted> rooted;

  static StatusOr<FacePlan> Of(const Correspondence& link, FaceLink face);

  // The caller's vertices that it speaks for, ascending. Each has the value of its weld.
  std::vector<uint32_t> Vertices() const;
};

}  // namespace smoothmap
