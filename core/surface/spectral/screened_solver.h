#pragma once

#include <span>
#include <vector>

#include "core/base/stop.h"
#include "core/surface/mesh/laplacian.h"
#include "core/surface/spectral/screened_kernel.h"

namespace smoothmap {

// Springs that tie vertices to points: Σ_i diagonal_i |y_i|² - 2 y_i · pulls_i, up to a constant.
struct Springs {
  explicit Springs(size_t size) : diagonal(size, 0), pulls(size, Vec3::Zero()) {}

  void Add(size_t vertex, double stiffness, const Vec3& towards) {
    diagonal[vertex] += stiffness;
    pulls[vertex] += stiffness * towards;
  }

  std::vector<double> diagonal;
  std::vector<Vec3> pulls;
};

// Solves (W + diag(d)) Y = pulls by conjugate gradients with a diagonal preconditioner. Where d is
// strong and a good guess is at hand, that is several times faster than factoring the matrix anew.
// The guess's error is sought in float32; the guess itself stays in float64.
class ScreenedSolver {
 public:
  explicit ScreenedSolver(const Laplacian& laplacian);

  // Improves `y` until a Jacobi step would move it by less than `tolerance`, as a root mean square.
  // Returns whether it got there within `most_steps`.
  bool Improve(const Springs& springs, double tolerance, size_t most_steps, std::vector<Vec3>& y,
               const StopCheck& stop = {});

 private:
  const Laplacian& laplacian_;
  ScreenedSystem system_;
};

}  // namespace smoothmap
