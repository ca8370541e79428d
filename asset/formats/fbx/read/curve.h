#pragma once

#include "asset/formats/fbx/read/objects.h"

namespace smoothmap::fbx {

inline constexpr size_t kMaxCurveKeys = 10'000'000;

// One number through time, in seconds. Before its first key and after its last, it stands still.
class Curve {
 public:
  // Refuses keys that are out of order or not finite.
  static StatusOr<Curve> Of(const Object& object, Budget& budget);

  struct Key {
    double time;
    double value;
    uint32_t flags;
    // Of the stretch that starts here, at its two ends: the slopes, and how far along it their
    // handles reach.
    std::array<float, 2> slopes = {};
    std::array<float, 2> reaches = {1.0F / 3, 1.0F / 3};
  };

  const std::vector<Key>& keys() const { return keys_; }
  // There must be a key.
  double At(double time) const;

 private:
  std::vector<Key> keys_;
};

}  // namespace smoothmap::fbx
