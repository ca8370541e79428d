#pragma once

#include <span>

#include "core/numeric/search/box_tree.h"
#include "core/solve/fit/problem.h"
#include "core/solve/fit/schedule.h"
#include "core/surface/spectral/screened_solver.h"

namespace smoothmap {

// The matches between a bent template and the scan, both ways. `problem` must outlive it.
class Pairing {
 public:
  Pairing(const FitProblem& problem, Both<VertexMap> maps);

  const Both<VertexMap>& maps() const { return maps_; }
  // At the template's size.
  const std::vector<Vec3>& scan() const { return scan_; }

  // Each vertex takes the nearest of the other side. Returns how many matches changed.
  StatusOr<size_t> Search(std::span<const Vec3> bent, std::span<const Vec3> normals,
                          const FitRound& round);
  // The final maps. Where a whole passes close to itself, matches jump between its layers, so this
  // searches twice: the second time, also by where the neighbours lie and land at rest.
  StatusOr<Both<PointMap>> Settle(std::span<const Vec3> bent, std::span<const Vec3> normals);

  // The weight of the pair that starts at `vertex` of `side`, whatever its length and normals.
  double Weight(size_t side, uint32_t vertex, const FitRound& round) const;
  // One spring for each pair that can be believed, as stiff as its weight.
  Springs Pulls(std::span<const Vec3> bent, std::span<const Vec3> normals,
                const FitRound& round) const;

 private:
  StatusOr<size_t> Find();

  const FitProblem& problem_;
  Both<VertexMap> maps_;
  std::vector<Vec3> scan_;
  Both<FloatMatrix> rows_;
  Both<BoxTree> trees_;
};

}  // namespace smoothmap
