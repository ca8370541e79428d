#pragma once

#include <span>
#include <vector>

#include "core/surface/mesh/surface.h"

namespace smoothmap {

// The stiffness matrix W, positive semi-definite: (W x)[i] = Σ_j w_ij (x[i] - x[j]), with
// w_ij = (cot a + cot b) / 2 for the angles that face edge ij (Pinkall and Polthier 1993).
struct Laplacian {
  IndexLists neighbours;        // ascending
  std::vector<double> weights;  // w_ij, beside neighbours.items

  size_t size() const { return neighbours.size(); }

  // Calls visit(j, w_ij) for each neighbour j of i.
  template <typename Visitor>
  void ForNeighbours(size_t i, const Visitor& visit) const {
    for (uint32_t e = neighbours.starts[i]; e < neighbours.starts[i + 1]; ++e) {
      visit(neighbours.items[e], weights[e]);
    }
  }
  size_t Bytes() const { return neighbours.Bytes() + BytesOf(weights); }
};

// On well-shaped triangles these are the plain cotangent weights. Slivers are mollified (Sharp and
// Crane 2020), and edges with a strongly negative weight are flipped intrinsically (Bobenko and
// Springborn 2007), so the neighbours may differ from the surface's.
Laplacian MakeLaplacian(const Surface& surface);

// trace(YᵀWY): 2 when Y is the surface's own positions.
double DirichletEnergy(const Laplacian& laplacian, std::span<const Vec3> values);

}  // namespace smoothmap
