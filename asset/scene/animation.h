#pragma once

#include <Eigen/Geometry>
#include <span>
#include <string>
#include <vector>

#include "asset/scene/json.h"
#include "core/base/index_lists.h"

namespace smoothmap {

enum class Interpolation { kLinear, kStep, kCubic };

// Keyframes. A cubic key has three rows of values: the slope before it, itself, and the slope
// after.
struct Keys {
  Interpolation interpolation = Interpolation::kLinear;
  std::vector<float> times;  // in seconds, rising; at least one
  std::vector<float> values;

  size_t rows_per_key() const { return interpolation == Interpolation::kCubic ? 3 : 1; }
  size_t width() const { return values.size() / times.size() / rows_per_key(); }
  bool IsSlope(size_t row) const { return rows_per_key() == 3 && row % 3 != 1; }

  // Not for rotations, which turn along a sphere.
  double At(double time, size_t column) const;
  Eigen::Quaterniond RotationAt(double time) const;
};

// One column of some keys; without keys, a constant.
struct KeyColumn {
  const Keys* keys = nullptr;
  size_t column = 0;
  double constant = 0;
};

// The columns side by side; one at least has keys. Exact if all have the same times and
// interpolation, or are linear; otherwise sampled finely.
Keys JoinColumns(std::span<const KeyColumn> columns);

struct Channel {  // NOLINT(bugprone-exception-escape): a null Json cannot throw
  enum Path { kTranslation, kRotation, kScale, kWeights, kOther };

  uint32_t node = kNone;  // kNone only for kOther
  Path path = kOther;
  Keys keys;
  Json other;  // for kOther: glTF's target, and the width of its accessor

  bool moves_node() const { return path <= kScale; }
};

struct Animation {
  std::string name;
  std::vector<Channel> channels = {};
  Json rest = Json::object();
};

}  // namespace smoothmap
