#pragma once

#include <vector>

#include "core/surface/repair/working_mesh.h"

namespace smoothmap {

// Winds the faces alike across every edge with two faces, and outward. A face is turned by
// swapping its corners 1 and 2. Returns which were, by given face, and counts the open and
// non-manifold edges that it meets.
std::vector<bool> WindOutward(WorkingMesh& mesh);

}  // namespace smoothmap
