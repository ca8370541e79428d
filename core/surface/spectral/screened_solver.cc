#include "core/surface/spectral/screened_solver.h"

#include <algorithm>

namespace smoothmap {

ScreenedSolver::ScreenedSolver(const Laplacian& laplacian)
    : laplacian_(laplacian),
      edges_(laplacian.size()),
      diagonal_(laplacian.size()),
      inverse_diagonal_(laplacian.size()),
      correction_(laplacian.size()),
      residual_(laplacian.size()),
      direction_(laplacian.size()),
      image_(laplacian.size()) {
  for (uint32_t i = 0; i < laplacian.size(); ++i) {
    Edges& edges = edges_[i];
    edges.ends.fill(i);
    size_t count = 0;
    laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
      if (count == edges.ends.size())
        return further_edges_.push_back({i, j, static_cast<float>(weight)});
      edges.ends[count] = j;
      edges.weights[count++] = static_cast<float>(weight);
    });
  }
}

ScreenedSolver::Lanes ScreenedSolver::Apply() {
  // Vector stores may alias anything, so the arrays' addresses are read once.
  const float* const diagonal = diagonal_.data();
  const Lanes* const in = direction_.data();
  Lanes* const out = image_.data();
  const Edges* const edges = edges_.data();
  const auto pull = [in](const Edges& e) -> Lanes {
    return (e.weights[0] * in[e.ends[0]] + e.weights[1] * in[e.ends[1]] +
            e.weights[2] * in[e.ends[2]]) +
           (e.weights[3] * in[e.ends[3]] + e.weights[4] * in[e.ends[4]] +
            e.weights[5] * in[e.ends[5]]);
  };
  Lanes dot = Lanes::Zero();
  for (size_t i = 0, size = image_.size(); i < size; ++i) {
    const Lanes sum = diagonal[i] * in[i] - pull(edges[i]);
    out[i] = sum;
    dot += sum * in[i];
  }
  for (const auto [vertex, end, weight] : further_edges_) {
    const Lanes term = weight * in[end];
    out[vertex] -= term;
    dot -= term * in[vertex];
  }
  return dot;
}

bool ScreenedSolver::Improve(const Springs& springs, double tolerance, size_t most_steps,
                             std::vector<Vec3>& y) {
  const size_t size = y.size();
  float* const inverse = inverse_diagonal_.data();
  Lanes* const correction = correction_.data();
  Lanes* const residual = residual_.data();
  Lanes* const direction = direction_.data();
  const Lanes* const image = image_.data();
  Lanes energy = Lanes::Zero();  // rᵀ D⁻¹ r
  for (size_t i = 0; i < size; ++i) {
    double diagonal = springs.diagonal[i];
    Vec3 r = springs.pulls[i];
    laplacian_.ForNeighbours(i, [&](uint32_t j, double weight) {
      diagonal += weight;
      r += weight * y[j];
    });
    r -= diagonal * y[i];
    diagonal_[i] = static_cast<float>(diagonal);
    inverse[i] = static_cast<float>(1 / diagonal);
    correction[i].setZero();
    residual[i] = Eigen::Array4d(r[0], r[1], r[2], 0).cast<float>();
    direction[i] = inverse[i] * residual[i];
    energy += direction[i] * residual[i];
  }

  // A diagonal entry is about 4. The coordinates share their step lengths, so that turning a mesh
  // turns every step with it.
  const double goal = 4 * tolerance * tolerance * static_cast<double>(size);
  constexpr float kFloor = 1e-30F;
  for (size_t step = 0; step < most_steps && energy.sum() > goal; ++step) {
    const float length = energy.sum() / std::max(Apply().sum(), kFloor);
    Lanes next_energy = Lanes::Zero();
    for (size_t i = 0; i < size; ++i) {
      const Lanes r = residual[i] - length * image[i];
      residual[i] = r;
      next_energy += inverse[i] * r * r;
    }
    const float keep = next_energy.sum() / energy.sum();
    for (size_t i = 0; i < size; ++i) {
      const Lanes d = direction[i];
      correction[i] += length * d;
      direction[i] = inverse[i] * residual[i] + keep * d;
    }
    energy = next_energy;
  }
  if (!energy.allFinite()) return false;
  for (size_t i = 0; i < size; ++i) y[i] += correction[i].head<3>().matrix().cast<double>();
  return energy.sum() <= goal;
}

}  // namespace smoothmap
