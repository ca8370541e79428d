#include "core/surface/spectral/screened_solver.h"

#include <algorithm>
#include <cmath>

namespace smoothmap {

ScreenedSolver::ScreenedSolver(const Laplacian& laplacian) : laplacian_(laplacian) {
  const size_t size = laplacian.size() + laplacian.size() % 2;
  system_.edges.resize(size);
  system_.diagonal.resize(size);
  for (auto* lanes : {&system_.inverse_diagonal, &system_.correction, &system_.residual,
                      &system_.direction, &system_.image})
    lanes->assign(size, ScreenedSystem::Lanes::Zero());
  for (uint32_t i = 0; i < laplacian.size(); ++i) {
    ScreenedSystem::Edges& edges = system_.edges[i];
    edges.ends.fill(i);
    size_t count = 0;
    laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
      if (count == edges.ends.size())
        return system_.further_edges.push_back({i, j, static_cast<float>(weight)});
      edges.ends[count] = j;
      edges.weights[count++] = static_cast<float>(weight);
    });
  }
}

bool ScreenedSolver::Improve(const Springs& springs, double tolerance, size_t most_steps,
                             std::vector<Vec3>& y, const StopCheck& stop) {
  using Lanes = ScreenedSystem::Lanes;
  const size_t size = y.size();
  Lanes energies = Lanes::Zero();
  for (size_t i = 0; i < size; ++i) {
    double diagonal = springs.diagonal[i];
    Vec3 r = springs.pulls[i];
    laplacian_.ForNeighbours(i, [&](uint32_t j, double weight) {
      diagonal += weight;
      r += weight * y[j];
    });
    r -= diagonal * y[i];
    const auto inverse = static_cast<float>(1 / diagonal);
    const Lanes residual = Eigen::Array4d(r[0], r[1], r[2], 0).cast<float>();
    system_.diagonal[i] = static_cast<float>(diagonal);
    system_.inverse_diagonal[i].setConstant(inverse);
    system_.residual[i] = residual;
    system_.direction[i] = inverse * residual;
    energies += inverse * residual * residual;
  }
  std::ranges::fill(system_.correction, Lanes::Zero());
  if (size % 2 == 1) system_.residual.back() = system_.direction.back() = Lanes::Zero();

  const double goal =
      4 * tolerance * tolerance * static_cast<double>(size);  // a diagonal is about 4
  float energy = energies.sum();
  for (size_t step = 0; step < most_steps && energy > goal && !Stopped(stop); ++step)
    energy = TakeStep(system_, energy);
  if (!std::isfinite(energy)) return false;
  for (size_t i = 0; i < size; ++i) y[i] += system_.correction[i].head<3>().matrix().cast<double>();
  return energy <= goal;
}

}  // namespace smoothmap
