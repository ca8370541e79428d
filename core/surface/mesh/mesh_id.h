#pragma once

#include <string>
#include <string_view>

#include "smoothmap/mesh.h"

namespace smoothmap {

// SHA-256, in lower-case hex, of: the vertex and triangle counts as uint64, the positions as
// float64 and the triangles as uint32, all little-endian.
std::string MeshId(const Mesh& mesh);

bool IsMeshId(std::string_view text);

}  // namespace smoothmap
