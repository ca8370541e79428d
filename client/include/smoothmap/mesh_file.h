#pragma once

#include <absl/status/statusor.h>

#include <string>

#include "smoothmap/mesh.h"

namespace smoothmap {

// Reads OBJ, OFF, PLY, STL, glTF, GLB or FBX as a viewer shows it, keeping the file's vertex
// numbers and splitting polygons. Fails with INVALID_ARGUMENT, naming the file, the place and the
// cause.
absl::StatusOr<Mesh> ReadMesh(const std::string& path);

}  // namespace smoothmap
