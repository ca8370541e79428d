#pragma once

#include <vector>

#include "core/surface/shape/shape.h"

namespace smoothmap {

// What a scanner would make of each vertex.
struct Exposure {
  std::vector<Vec3> normals;
  std::vector<float> openness;  // the cosine-weighted share of all directions that see it
  std::vector<bool> border;

  static StatusOr<const Exposure*> Of(const Shape& shape);

  // As the inside of a mouth is.
  bool IsHidden(size_t vertex) const { return openness[vertex] < 0.1F; }
  size_t Bytes() const { return BytesOf(normals, openness) + border.size() / 8; }
};

// Whether a vertex has an edge that only one face has.
bool IsOnBorder(const Surface& surface, uint32_t vertex);

}  // namespace smoothmap
