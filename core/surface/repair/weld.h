#pragma once

#include "core/surface/repair/working_mesh.h"

namespace smoothmap {

// Joins the ends of edges without length, and open edges that lie on each other: seams, and all of
// a triangle soup. Vertices that merely touch stay apart. Drops the faces that repeat another or
// name a vertex twice, as they would hide open edges.
void Weld(WorkingMesh& mesh);

}  // namespace smoothmap
