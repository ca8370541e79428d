// Points, triangles, and the arithmetic on a single triangle.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace smoothmap {

using Vec3 = Eigen::Vector3d;
using Face = std::array<uint32_t, 3>;

struct FacePoint {
  uint32_t face = 0;
  std::array<float, 3> weights = {1, 0, 0};  // barycentric, in the order of the face's corners

  size_t HeaviestCorner() const {
    return std::max_element(weights.begin(), weights.end()) - weights.begin();
  }
};

// For weights that were rounded.
inline FacePoint Normalised(FacePoint point) {
  for (float& weight : point.weights) weight = std::max(weight, 0.0F);
  const float sum = point.weights[0] + point.weights[1] + point.weights[2];
  for (float& weight : point.weights) weight /= sum;
  return point;
}

// From a list of three vertices a triangle. A cloud has an empty one, and there point i stands in
// for a triangle i with three like corners.
inline Face CornersOf(std::span<const uint32_t> triangles, size_t triangle) {
  const auto point = static_cast<uint32_t>(triangle);
  if (triangles.empty()) return {point, point, point};
  return {triangles[3 * triangle], triangles[3 * triangle + 1], triangles[3 * triangle + 2]};
}

// The coordinates of `points` as one flat array.
inline std::span<double> Flat(std::vector<Vec3>& points) {
  static_assert(sizeof(Vec3) == 3 * sizeof(double));
  return {reinterpret_cast<double*>(points.data()), 3 * points.size()};
}

// The face's normal, with twice its area as length; counter-clockwise corners face the viewer.
inline Vec3 AreaNormal(std::span<const Vec3> positions, const Face& face) {
  return (positions[face[1]] - positions[face[0]]).cross(positions[face[2]] - positions[face[0]]);
}

inline double FaceArea(std::span<const Vec3> positions, const Face& face) {
  return AreaNormal(positions, face).norm() / 2;
}

// The value at a point of a face, from one at each vertex.
template <typename T>
T Blend(std::span<const T> values, const Face& face, const std::array<float, 3>& weights) {
  return weights[0] * values[face[0]] + weights[1] * values[face[1]] + weights[2] * values[face[2]];
}

// The least rotation that points `from` along `to`; none if either is zero or they are opposed.
Eigen::Matrix3d ShortestTurn(const Vec3& from, const Vec3& to);

// The inverse, or the identity if there is none, as for a node that is scaled to nothing.
Eigen::Affine3d InverseOrIdentity(const Eigen::Affine3d& motion);
// Whether it scales some direction to nothing, for which Maya writes 1e-12.
bool IsSquashed(const Eigen::Affine3d& motion);

// Unit area-weighted normals; zero at a vertex whose faces have no area.
std::vector<Vec3> VertexNormals(std::span<const Vec3> positions, std::span<const Face> faces);

// The gradients of the three functions that are 1 at one corner and 0 at the others.
std::array<Vec3, 3> HatGradients(std::span<const Vec3> positions, const Face& face);

// A triangle (a, b, c) and a query q in any dimension, as dot products of u = b - a, v = c - a and
// r = q - a.
struct TriangleQuery {
  double uu, uv, vv, ur, vr, rr;
};

struct TriangleProjection {
  Vec3 weights;  // barycentric, none negative
  double squared_distance;
};

// The point of the triangle nearest to the query. Triangles without area are fine.
TriangleProjection ProjectOntoTriangle(const TriangleQuery& query);
TriangleProjection ProjectOntoTriangle(const Vec3& query, std::span<const Vec3> positions,
                                       const Face& face);

}  // namespace smoothmap
