// Mends a map around paired organs, so that rim meets rim and no lip lands on the other.
#pragma once

#include <vector>

#include "transfer/face/face_link.h"

namespace smoothmap {

// A vertex, and the point of the other sheet that it takes its values from.
struct SkinLanding {
  enum Role : uint8_t { kRim, kBand, kBeyond };  // beyond the band, the map has the say

  uint32_t vertex;
  Role role;
  FacePoint point;
  float nearness;  // 1 near an organ, falling to 0 where the face ends
};

// For the skin of `side` around its organs among `pairs`.
StatusOr<std::vector<SkinLanding>> MeetAtRims(const Correspondence& link, const FaceLink& face,
                                              std::span<const OrganPair> pairs, size_t side);

}  // namespace smoothmap
