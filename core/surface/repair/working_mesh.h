#pragma once

#include <span>
#include <vector>

#include "core/base/disjoint_sets.h"
#include "core/surface/mesh/surface.h"
#include "core/surface/repair/report.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

// given = centre + half_width * working.
struct Frame {
  Vec3 centre;
  double half_width;

  // In which these vertices fill [-1, 1]³.
  static Frame Around(const Mesh& mesh, std::span<const uint32_t> vertices);

  std::vector<Vec3> Positions(const Mesh& mesh) const;
  // Makes the surface's origin and scale lead to the given coordinates, not to the working ones.
  void Compose(Surface& surface) const;
};

// A mesh under repair. Vertices keep their given numbers throughout; faces remember theirs.
struct WorkingMesh {
  Frame frame;  // around the faces
  std::vector<Vec3> positions;
  std::vector<Face> faces;
  std::vector<uint32_t> given_face;
  DisjointSets welds;  // faces use the lowest vertex of each set
  MeshReport report;

  // Once it is clean. A component is named by its lowest vertex.
  std::vector<bool> turned = {};         // by given face
  std::vector<uint32_t> component = {};  // by vertex
  uint32_t largest_component = 0;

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
