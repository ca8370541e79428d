#include "core/surface/spectral/systems.h"

namespace smoothmap {

SymmetricMatrix LaplacianSystem(const Laplacian& laplacian, double stiffness,
                                std::span<const double> diagonal, double scale) {
  SymmetricMatrix matrix;
  matrix.rows.reserve(laplacian.weights.size() / 2 + laplacian.size());
  matrix.values.reserve(matrix.rows.capacity());
  for (size_t i = 0; i < laplacian.size(); ++i) {
    double total = 0;
    laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
      total += weight;
      if (j < i) matrix.Add(j, -stiffness * weight);
    });
    matrix.Add(i, stiffness * total + scale * diagonal[i]);
    matrix.EndColumn();
  }
  return matrix;
}

}  // namespace smoothmap
