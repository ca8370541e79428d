#include "core/surface/spectral/systems.h"

namespace smoothmap {

SymmetricMatrix LaplacianSystem(const Laplacian& laplacian, double stiffness,
                                std::span<const double> diagonal, double scale) {
  const size_t entries = laplacian.weights.size() / 2 + laplacian.size();
  SymmetricMatrix matrix{std::vector<int>(laplacian.size() + 1, 0), std::vector<int>(entries),
                         std::vector<double>(entries)};
  int next = 0;
  for (size_t i = 0; i < laplacian.size(); ++i) {
    double total = 0;
    // Each is written, and those below the diagonal are written over: that takes no branch.
    laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
      total += weight;
      matrix.rows[next] = static_cast<int>(j);
      matrix.values[next] = -stiffness * weight;
      next += j < i ? 1 : 0;
    });
    matrix.rows[next] = static_cast<int>(i);
    matrix.values[next] = stiffness * total + scale * diagonal[i];
    matrix.starts[i + 1] = ++next;
  }
  return matrix;
}

}  // namespace smoothmap
