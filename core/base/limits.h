// What the solver and the file readers accept at the most. A server may set lower bounds.
#pragma once

#include <cstddef>

namespace smoothmap {

inline constexpr size_t kMaxVertices = 30'000'000;  // a soup of ten million triangles
inline constexpr size_t kMaxTriangles = 20'000'000;
inline constexpr size_t kMaxPolygonCorners = 2'000;  // clipping ears takes quadratic time or more
inline constexpr size_t kMinCloudPoints = 100;
inline constexpr size_t kMinLandmarks = 3;  // for a start that goes by them alone
inline constexpr size_t kMaxRunnerUps = 7;
inline constexpr size_t kMaxLandmarks = 10'000;
inline constexpr size_t kMaxLandmarkNameBytes = 200;
inline constexpr size_t kMaxBasisSize = 300;  // a functional map still fits a 1 MiB reply
inline constexpr size_t kMinProxyVertices = 500;
inline constexpr size_t kMaxRounds = 2'000;
inline constexpr double kMaxCoordinate = 1e100;  // areas stay finite

}  // namespace smoothmap
