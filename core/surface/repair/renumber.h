// Maps and vertex pairs between the caller's numbering and the surfaces'. What comes in is checked,
// and errors name it as `field`.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/surface/repair/repaired_mesh.h"

namespace smoothmap {

using MeshPair = Both<const RepairedMesh*>;

// A map that starts from side `from`. The result always has vertices, and points if `given` has.
StatusOr<PointMap> ImportMap(const PointMap& given, const MeshPair& meshes, size_t from,
                             std::string_view field);

// Only the checks of that.
Status CheckMap(const PointMap& given, const MeshPair& meshes, size_t from, std::string_view field);

StatusOr<std::vector<VertexPair>> ImportPairs(std::span<const VertexPair> given,
                                              const MeshPair& meshes, std::string_view field);

// Where a precise map between two surfaces sends a point between vertices.
FacePoint ImageOnSurface(const PointMap& map, const Surface& from, const Surface& to,
                         const FacePoint& point);

// Gives every one of the caller's vertices an answer. With a hull on either side, `map` must be
// precise.
PointMap ExportMap(const PointMap& map, const RepairedMesh& from, const RepairedMesh& to);

std::vector<float> ExportValues(std::span<const float> values, const RepairedMesh& mesh);

}  // namespace smoothmap
