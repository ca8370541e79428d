#pragma once

#include <span>
#include <vector>

#include "core/base/disjoint_sets.h"
#include "core/mesh/geometry.h"
#include "core/repair/report.h"

namespace smoothmap {

// A mesh under repair. Vertices keep their given numbers throughout; faces remember theirs.
struct WorkingMesh {
  std::vector<Vec3> positions;  // moved and scaled so that the faces fill [-1, 1]³
  std::vector<Face> faces;
  std::vector<uint32_t> given_face;
  DisjointSets welds;  // faces use the lowest vertex of each set
  MeshReport report;

  // Removes the faces f with drop(f), and returns how many.
  template <typename Predicate>
  size_t DropFaces(const Predicate& drop) {
    const size_t count = faces.size();
    size_t kept = 0;
    for (size_t f = 0; f < count; ++f) {
      if (drop(f)) continue;
      faces[kept] = faces[f];
      given_face[kept++] = given_face[f];
    }
    faces.resize(kept);
    given_face.resize(kept);
    return count - kept;
  }
};

}  // namespace smoothmap
