#include "core/surface/mesh/validate.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/limits.h"

namespace smoothmap {

Status ValidateMesh(const Mesh& mesh) {
  if (mesh.positions.size() % 3 != 0) {
    return InvalidArgument("positions has {} values, must have a multiple of 3",
                           mesh.positions.size());
  }
  if (mesh.triangles.size() % 3 != 0) {
    return InvalidArgument("triangles has {} values, must have a multiple of 3",
                           mesh.triangles.size());
  }
  if (mesh.positions.empty()) {
    return InvalidArgument("the mesh is empty: positions has 0 vertices, must have at least 3");
  }
  if (mesh.triangles.empty() && mesh.vertex_count() < kMinCloudPoints) {
    return InvalidArgument(
        "the mesh has no faces: triangles has 0 entries, and {} vertices are too few for a point "
        "cloud, which must have {}",
        mesh.vertex_count(), kMinCloudPoints);
  }
  if (mesh.vertex_count() > kMaxVertices || mesh.triangle_count() > kMaxTriangles) {
    return InvalidArgument("the mesh has {} vertices and {} triangles, the limits are {} and {}",
                           mesh.vertex_count(), mesh.triangle_count(), kMaxVertices, kMaxTriangles);
  }
  for (size_t i = 0; i < mesh.positions.size(); ++i) {
    if (std::abs(mesh.positions[i]) <= kMaxCoordinate) continue;
    return InvalidArgument("positions[{}] ({} of vertex {}) is {}, must be finite and within ±{}",
                           i, "xyz"[i % 3], i / 3, mesh.positions[i], kMaxCoordinate);
  }
  for (size_t i = 0; i < mesh.triangles.size(); ++i) {
    if (mesh.triangles[i] < mesh.vertex_count()) continue;
    return InvalidArgument(
        "triangles[{}] (in triangle {}) is {}, must be below the vertex count {}", i, i / 3,
        mesh.triangles[i], mesh.vertex_count());
  }
  return OkStatus();
}

Status ValidateMapLength(size_t length, const Both<size_t>& vertex_counts, size_t from,
                         std::string_view name) {
  if (length == vertex_counts[from]) return OkStatus();
  std::string hint;
  if (length == vertex_counts[1 - from]) {
    hint = fmt::format("; that is the {}'s count, so the map looks reversed", kSideNames[1 - from]);
  } else if (length == vertex_counts[from] + 1) {
    hint = "; one too many, so it looks 1-based with an unused first entry, or starts with a count";
  }
  return InvalidArgument("{} has {} entries, must have one for each of the {}'s {} vertices{}",
                         name, length, kSideNames[from], vertex_counts[from], hint);
}

Status ValidateWeights(const FacePoint& point) {
  constexpr float kSlack = 2e-3F;
  const auto [a, b, c] = point.weights;
  if (std::min({a, b, c}) >= -kSlack && std::abs(a + b + c - 1) <= kSlack) return OkStatus();
  return InvalidArgument("the weights are {}, {}, {}, must be at least 0 and sum to 1", a, b, c);
}

Status ValidateLandmarkCount(size_t count) {
  if (count >= 1 && count <= kMaxLandmarks) return OkStatus();
  return InvalidArgument("landmarks has {} pairs, must have at least 1 and at most {}", count,
                         kMaxLandmarks);
}

std::optional<RepeatedVertex> FindRepeatedVertex(std::span<const VertexPair> pairs) {
  for (const size_t side : {kSource, kTarget}) {
    std::map<uint32_t, size_t> first_use;
    for (size_t i = 0; i < pairs.size(); ++i) {
      const auto [entry, is_new] = first_use.emplace(pairs[i][side], i);
      if (!is_new) return RepeatedVertex{side, entry->second, i};
    }
  }
  return std::nullopt;
}

}  // namespace smoothmap
