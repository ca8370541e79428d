// ScreenedSolver's conjugate gradients, compiled for each SIMD target and chosen at run time.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <vector>

namespace smoothmap {

// (W + diag(d)) correction = residual, in float32.
struct ScreenedSystem {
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

  // An even number of each, but for the further edges.
  std::vector<Edges> edges;
  std::vector<FurtherEdge> further_edges;
  std::vector<float> diagonal;
  std::vector<Lanes> inverse_diagonal;
  std::vector<Lanes> correction;
  std::vector<Lanes> residual;
  std::vector<Lanes> direction;
  std::vector<Lanes> image;
};

// From rᵀ D⁻¹ r before the step, gives that after it. The coordinates share their step lengths, so
// that turning a mesh turns every step with it.
float TakeStep(ScreenedSystem& system, float energy);

}  // namespace smoothmap
