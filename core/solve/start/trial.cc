#include "core/solve/start/trial.h"

#include <algorithm>
#include <cmath>

#include "core/solve/refine/refine.h"

namespace smoothmap {
namespace {

// Bands weigh less than in a match: one that bent to suit them would hide its misfit.
RefineOptions TrialOptions(const Both<Side>& sides, Hand hand) {
  RefineOptions options = RefineOptions::Preset(Method::kOriented);
  options.last_basis_size =
      std::min({Trial::kBasisSize, sides[kSource].size(), sides[kTarget].size()});
  options.first_basis_size = std::min(options.first_basis_size, options.last_basis_size);
  options.basis_step = 5;
  options.rounds_per_size = 3;
  options.first_gamma = 0.6;
  options.last_gamma = 6;
  options.spectral_weight = 0.25;
  options.bijectivity_weight = 1e4;
  options.band_weight = 0.15;
  options.landmark_spectral_weight = options.landmark_spatial_weight = 0;
  if (hand == Hand::kMirrored) options.normal_weight *= -1;
  return options;
}

}  // namespace

Status Trial::Advance(double share) {
  const RefineOptions options = TrialOptions(*sides_, hand_);
  std::vector<ScheduledRound> rounds = Schedule(options);
  const auto end = static_cast<size_t>(std::lround(share * static_cast<double>(rounds.size())));
  rounds = {rounds.begin() + std::exchange(rounds_done_, end), rounds.begin() + end};
  for (ScheduledRound& round : rounds) {  // the end of a trial is not that of a match
    round.band_weight = options.band_weight;
    round.price_weight = options.price_weight;
  }
  SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(*sides_, options));
  const auto& [source, target] = *sides_;
  if (&source.surface() == &target.surface() && maps_[kSource] == maps_[kTarget]) {
    SM_ASSIGN_OR_RETURN(maps_[kSource],
                        refinement.RunOntoItself(std::move(maps_[kSource]), rounds));
    maps_[kTarget] = maps_[kSource];
  } else {
    SM_ASSIGN_OR_RETURN(maps_, refinement.Run(std::move(maps_), rounds));
  }
  double energy = 1e-3;
  for (const size_t side : {kSource, kTarget}) {
    const auto& [from, to] = Direction::Leaving(*sides_, side);
    SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, from.shape.Stiffness());
    energy += DirichletEnergy(*laplacian, ImagePositions({maps_[side], {}}, to.surface()));
  }
  cost_ = MeanBandMisfit(*sides_, maps_) * energy;
  return OkStatus();
}

double MeanBandMisfit(const Both<Side>& sides, const Both<VertexMap>& maps) {
  double sum = 0.01;  // so that misfits have a ratio even between copies
  for (const size_t side : {kSource, kTarget}) {
    const auto& [from, to] = Direction::Leaving(sides, side);
    for (size_t i = 0; i < from.size(); ++i)
      sum += from.surface().mass[i] * BandMisfit(*from.curvature, i, *to.curvature, maps[side][i]);
  }
  return sum / 2;
}

double MeanGap(const Both<Side>& sides, const Both<VertexMap>& a, const Both<VertexMap>& b) {
  double sum = 0;
  for (const size_t side : {kSource, kTarget}) {
    const std::vector<Vec3>& images = sides[1 - side].surface().positions;
    for (size_t i = 0; i < a[side].size(); ++i)
      sum += sides[side].surface().mass[i] * (images[a[side][i]] - images[b[side][i]]).norm();
  }
  return sum / 2;
}

}  // namespace smoothmap
