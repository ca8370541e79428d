// Maps, landmarks and true matches as text. docs/formats.md describes them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "asset/tables/table.h"
#include "core/surface/mesh/landmarks.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

// What a file's indices refer to.
struct IndexContext {
  Both<const Mesh*> meshes;
  uint32_t base = 0;  // the first index: 0 or 1
};

// The map that starts from side `from`: one index a line, or a face and three weights.
StatusOr<PointMap> ParseMap(std::string_view bytes, const IndexContext& context, size_t from);

// Two indices a line, or two 3-D positions, which snap to the nearest vertices.
StatusOr<std::vector<VertexPair>> ParsePairs(std::string_view bytes, const IndexContext& context);

// The same, perhaps with names, but no vertex may be used twice.
StatusOr<Landmarks> ParseLandmarks(std::string_view bytes, const IndexContext& context,
                                   Notes& notes);

// A .vts file: one 1-based vertex of `side` a line.
StatusOr<std::vector<uint32_t>> ParseVts(std::string_view bytes, const IndexContext& context,
                                         size_t side);

// Some vertices of `side`: one number a line, or a 0 or 1 for every vertex.
StatusOr<std::vector<uint32_t>> ParseMask(std::string_view bytes, const IndexContext& context,
                                          size_t side);

StatusOr<std::vector<uint32_t>> VertexColumn(const Table& table, size_t column,
                                             const IndexContext& context, size_t side);

// Its points if it has any, and else its vertices.
std::string FormatMap(const PointMap& map, uint32_t base);
std::string FormatMatched(const std::vector<bool>& matched);
// By their places if they have those on both meshes, and else by their vertices.
std::string FormatLandmarks(const Landmarks& landmarks, uint32_t base);
std::string FormatPairs(const std::vector<VertexPair>& pairs);

}  // namespace smoothmap
