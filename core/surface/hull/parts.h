#pragma once

#include <absl/functional/function_ref.h>

#include <vector>

#include "core/surface/repair/working_mesh.h"

namespace smoothmap {

// The triangles that a hull goes around, in connected parts.
struct Parts {
  std::vector<Vec3> positions;
  std::vector<Face> faces;
  std::vector<double> areas;   // that each face stands for
  std::vector<uint32_t> part;  // by vertex; a part is named by one of its vertices

  // With the mesh's own numbers.
  static Parts Of(const WorkingMesh& mesh);

  uint32_t PartOf(size_t face) const { return part[faces[face][0]]; }
  double Area() const;
  // By the parts' names; 0 at any other vertex.
  std::vector<double> PartAreas() const;
  // Removes the faces of the parts with gone(name), and returns their area.
  double Remove(absl::FunctionRef<bool(uint32_t)> gone);

  struct Sample {
    Vec3 position;
    uint32_t face;
  };
  // 2,000 points, spread evenly by area.
  std::vector<Sample> Samples() const;
};

// Drops the faces of the parts that have been removed, so that the two have the same again.
void DropRemoved(const Parts& parts, WorkingMesh& mesh);

}  // namespace smoothmap
