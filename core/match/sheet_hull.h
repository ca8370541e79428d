// A hull closes a part: with caps and bridges, and with a back where the part is a sheet.
#pragma once

#include <vector>

#include "core/surface/proxy/level.h"
#include "core/surface/repair/repaired_mesh.h"

namespace smoothmap {

// By vertex of the hull.
struct MadeUp {
  std::vector<bool> vertices;
  // Pairs of a made-up vertex and a real one close by, such as that on the front of its sheet. The
  // caller's vertices may follow either, so the first answers as the second does.
  std::vector<VertexPair> twins;

  static StatusOr<MadeUp> Of(const RepairedMesh& mesh, const Level& level);
};

}  // namespace smoothmap
