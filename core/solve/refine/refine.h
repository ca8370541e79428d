// The refinement loop, Algorithm 1 of Magnet et al. 2022, for every method:
//
//   SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(sides, options));
//   SM_ASSIGN_OR_RETURN(maps, refinement.Run(start, Schedule(options), on_round));
#pragma once

#include <functional>
#include <memory>

#include "core/solve/refine/embedding.h"

namespace smoothmap {

struct RoundReport {
  size_t round = 0;  // from 1
  size_t round_count = 0;
  size_t basis_size = 0;
  double gamma = 0;
  // Means of both directions.
  double dirichlet_energy = 0;
  double spectral_energy = 0;  // |Φs C - Φt[f]|²_A / k, for the C that fits best
  size_t changed_matches = 0;  // in both maps together
};

// Called on the caller's thread after each round; an error ends the run with it.
using RoundCallback = std::function<Status(const RoundReport&)>;

class Refinement {
 public:
  // Fetches the factors that the method needs. `sides` must outlive the result.
  static StatusOr<Refinement> Prepare(const Both<Side>& sides, const RefineOptions& options);

  // Runs some rounds of the options' schedule; a further call may go on with later ones. Without
  // `on_round`, nothing is measured.
  StatusOr<Both<VertexMap>> Run(Both<VertexMap> maps, std::span<const ScheduledRound> schedule,
                                const RoundCallback& on_round = {});
  // Where both sides are one and `map` serves both ways, the directions stay alike, and one will
  // do.
  StatusOr<VertexMap> RunOntoItself(VertexMap map, std::span<const ScheduledRound> schedule);

  // Where the last round placed the meshes, for the map that leaves `side`.
  const Embedding& embedding(size_t side) const { return *embeddings_[side]; }

 private:
  Refinement(const Both<Side>& sides, const RefineOptions& options)
      : sides_(&sides), options_(options) {}

  const Both<Side>* sides_;
  RefineOptions options_;
  Both<std::unique_ptr<Embedding>> embeddings_;
  Both<const Laplacian*> laplacians_{};
};

}  // namespace smoothmap
