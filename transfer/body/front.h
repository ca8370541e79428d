#pragma once

#include <optional>

#include "transfer/body/body.h"

namespace smoothmap {

// The evidence that an upright body faces +z rather than -z; 1 is clear. Two feet point ahead, and
// artists spend more triangles on a face than on the back of a head. `head` is the middle of that.
struct FrontSigns {
  double feet = 0;
  double face = 0;

  double sum() const { return feet + face; }
};
FrontSigns SignsOfFront(const Outline& outline, const Body& body, size_t legs,
                        const std::optional<Vec3>& head);

}  // namespace smoothmap
