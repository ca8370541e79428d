// What shapes and weights go by where the map is too coarse.
#pragma once

#include <optional>

#include "transfer/face/face_plan.h"
#include "transfer/face/movers.h"
#include "transfer/link/exact_copy.h"

namespace smoothmap {

// What is known of two faces before they are matched.
struct FaceGuide {
  Visage source;
  Anatomy target;

  // None unless both have triangles, and the source has an organ.
  static StatusOr<std::optional<FaceGuide>> Of(const Both<Mesh>& meshes, const Movers& movers,
                                               const StopCheck& stop);
};

// At most one of the two.
struct Details {
  std::optional<ExactCopy> copy;
  std::optional<FacePlan> plan;

  static StatusOr<Details> Of(const Correspondence& link, std::optional<FaceGuide> guide);
};

}  // namespace smoothmap
