#include "core/surface/mesh/mesh_id.h"

#include <array>

#include "core/base/bytes.h"
#include "core/base/sha256.h"

namespace smoothmap {

std::string MeshId(const Mesh& mesh) {
  const std::array<uint64_t, 2> counts = {mesh.vertex_count(), mesh.triangle_count()};
  return Sha256({BytesIn(counts), BytesIn(mesh.positions), BytesIn(mesh.triangles)});
}

bool IsMeshId(std::string_view text) {
  return text.size() == 64 && text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

}  // namespace smoothmap
