// Nearest points and rays on many triangles at once, compiled for each SIMD target and chosen at
// run time.
#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <limits>
#include <span>
#include <vector>

#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// A tree of boxes over triangles, in float32. Like a BoxTree, it has 16 of them to a leaf and 16
// children to a node, stored a coordinate at a time.
struct TriangleTree {
  static constexpr size_t kFanOut = 16;

  struct alignas(kFanOut * sizeof(float)) Lanes : std::array<float, kFanOut> {};
  using Leaf = std::array<Lanes, 9>;  // a corner, and the edges from it to the other two
  using Node = std::array<Lanes, 6>;  // the boxes' least and greatest corners

  std::vector<Leaf> leaves;
  std::vector<std::vector<Node>> levels;  // from those over the leaves, to the one root
  std::vector<uint32_t> faces;            // in the leaves' order; spare lanes repeat the last
};

// The nearest face with wanted(face), unless that is null, and with a squared distance below
// `bound`; or else kNone.
uint32_t NearestFace(const TriangleTree& tree, const Eigen::Vector3f& query, float bound,
                     const absl::FunctionRef<bool(uint32_t)>* wanted);

// The first face with wanted(face) that a ray meets, from either side; or else kNone.
uint32_t FirstFace(const TriangleTree& tree, const Eigen::Vector3f& origin,
                   const Eigen::Vector3f& direction, absl::FunctionRef<bool(uint32_t)> wanted);

struct NearestPoint {
  FacePoint point;
  double squared_distance = std::numeric_limits<double>::infinity();
};

// Moves `nearest` to any nearer point on the `chosen` ones of `faces`, and returns whether it did.
bool LookAtFaces(std::span<const Vec3> positions, std::span<const Face> faces,
                 std::span<const uint32_t> chosen, const Vec3& query, NearestPoint& nearest);

}  // namespace smoothmap
