#pragma once

#include <span>
#include <vector>

#include "core/surface/mesh/laplacian.h"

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
  bool Improve(const Springs& springs, double tolerance, size_t most_steps, std::vector<Vec3>& y);

 private:
  using Lanes = Eigen::Array4f;  // x, y, z and a spare

  // Six edges for every vertex, so that the inner loop has no branch to mispredict.
  struct Edges {
    std::array<uint32_t, 6> ends;
    std::array<float, 6> weights;
  };
  struct FurtherEdge {
    uint32_t vertex;
    uint32_t end;
    float weight;
  };

  // image_ = (W + diag(d)) direction_. Returns direction_ · image_.
  Lanes Apply();

  const Laplacian& laplacian_;
  std::vector<Edges> edges_;
  std::vector<FurtherEdge> further_edges_;
  std::vector<float> diagonal_;
  std::vector<float> inverse_diagonal_;
  std::vector<Lanes> correction_;
  std::vector<Lanes> residual_;
  std::vector<Lanes> direction_;
  std::vector<Lanes> image_;
};

}  // namespace smoothmap
