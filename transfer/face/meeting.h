// Mends a map around paired organs, so that rim meets rim and no lip lands on the other.
#pragma once

#include <vector>

#include "transfer/face/face_link.h"

namespace smoothmap {

// A vertex, and the point of the other sheet that it takes its values from.
struct SkinLanding {
  uint32_t vertex;
  FacePoint point;
  float nearness;  // 1 where the rims have moved it, falling to 0 where the face ends
};

// For the skin of `side` around its organs.
StatusOr<std::vector<SkinLanding>> MeetAtRims(const Correspondence& link, const FaceLink& face,
                                              size_t side);

}  // namespace smoothmap
