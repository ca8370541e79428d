// What shapes and weights go by where the map is too coarse.
#pragma once

#include <optional>

#include "asset/scene/allowance.h"
#include "transfer/cloth/drape.h"
#include "transfer/face/close_up.h"
#include "transfer/face/face_plan.h"
#include "transfer/face/movers.h"
#include "transfer/link/exact_copy.h"

namespace smoothmap {

// What is known of two faces beside the map of the whole meshes.
struct FaceGuide {
  Visage source;
  Anatomy target;
  std::optional<Both<Countenance>> countenances;
  bool has_only_face_shapes;
  std::shared_ptr<const CloseUp> close_up = {};

  // None unless both have triangles, and the source has an organ.
  static StatusOr<std::optional<FaceGuide>> Of(const Both<Mesh>& meshes, const Movers& movers,
                                               const Allowance& allowance, const StopCheck& stop);
};

struct Details {
  std::optional<ExactCopy> copy;  // which needs none of the others
  std::optional<Drape> drape;     // in place; likewise
  std::shared_ptr<const CloseUp> close_up;
  std::optional<FacePlan> plan;

  // `meshes` are all of the two assets, of which `link` may have less.
  static StatusOr<Details> Of(const Correspondence& link, const Both<const Mesh*>& meshes,
                              std::optional<FaceGuide> guide, const Allowance& allowance);

  // The one that knows the face best.
  const Correspondence& LinkOfTheFace(const Correspondence& whole) const {
    return close_up != nullptr ? close_up->link : whole;
  }
  // The source's, each with the target's.
  std::vector<Both<Ball>> Eyeballs() const;
};

}  // namespace smoothmap
