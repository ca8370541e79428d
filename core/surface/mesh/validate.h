// Checks of a caller's input, shared by the solver and the file readers.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "core/base/status.h"
#include "core/surface/mesh/point_map.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

// Checks sizes, that coordinates are finite and that triangles name vertices that exist.
Status ValidateMesh(const Mesh& mesh);

// For the map, called `name`, that starts from side `from`. Says so if it looks reversed.
Status ValidateMapLength(size_t length, const Both<size_t>& vertex_counts, size_t from,
                         std::string_view name);

// Allows for weights that were rounded to three decimals.
Status ValidateWeights(const FacePoint& point);

Status ValidateLandmarkCount(size_t count);

struct RepeatedVertex {
  size_t side;
  size_t first;  // places in the list
  size_t again;
};

std::optional<RepeatedVertex> FindRepeatedVertex(std::span<const VertexPair> pairs);

}  // namespace smoothmap
