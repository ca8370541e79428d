#include "core/solve/start/auto_start.h"

#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/solve/start/rigid_guesses.h"
#include "core/solve/start/symmetry.h"
#include "core/solve/start/tip_guesses.h"
#include "core/solve/start/trial.h"

namespace smoothmap {
namespace {

struct Contender {
  Trial trial;
  double cost = 0;  // with its penalties
};

StatusOr<std::vector<Both<VertexMap>>> Guesses(const Both<Side>& sides,
                                               const LandmarkDistances& known,
                                               const RefineOptions& options,
                                               const Guessing& guessing) {
  constexpr size_t kRigid = 6;
  Both<const Tips*> tips{};
  for (const size_t side : {kSource, kTarget}) {
    SM_ASSIGN_OR_RETURN(tips[side], Tips::Of(sides[side].shape));
  }
  const std::vector<TipPairing> pairings =
      LikelyPairings(sides, tips, known, guessing.tip_pairings);
  SM_ASSIGN_OR_RETURN(std::vector<Both<VertexMap>> guesses, RigidGuesses(sides, kRigid));
  if (guessing.aligned) {
    SM_ASSIGN_OR_RETURN(guesses.emplace_back(), AlignedGuess(sides));
  }
  SM_ASSIGN_OR_RETURN(const GeodesicStarts starts,
                      GeodesicStarts::Among(sides, FieldsWithTips(known, tips), options));
  const size_t first = guesses.size();
  guesses.resize(first + pairings.size());
  SM_RETURN_IF_ERROR(ForEachTask(pairings.size(), [&](size_t p) -> Status {
    SM_ASSIGN_OR_RETURN(guesses[first + p], starts.With(ChoiceWith(pairings[p], tips, known)));
    return OkStatus();
  }));
  return guesses;
}

// The factor by which a map's cost grows for passing far from the landmarks. Small misses count
// little: in a trial, even the right map stops short of the end of a long tail.
double PenaltyForMisses(const Both<Side>& sides, const LandmarkDistances& known,
                        const Both<VertexMap>& maps) {
  constexpr double kNearEnough = 0.08;
  double misses = 0;
  for (size_t l = 0; l < known.chosen.size(); ++l) {
    for (const size_t side : {kSource, kTarget}) {
      const uint32_t image = maps[side][sides[side].landmarks[known.chosen[l]]];
      misses += std::pow(std::max(0.0, known.fields[1 - side][l].distance[image] - kNearEnough), 2);
    }
  }
  return 1 + 3 * misses;
}

// Likewise for breaking the shapes' symmetry by more than the sketches' resolution.
double PenaltyForAsymmetry(const Both<Side>& sides, const Both<const Symmetry*>& symmetries,
                           const Both<VertexMap>& maps) {
  return 1 + 4 * std::max(0.0, MeanAsymmetry(sides, symmetries, maps) - 0.04);
}

// A fresh start from where the leader has put the tips undoes a limb that it has twisted.
Status AddRestarts(const Both<Side>& sides, const RefineOptions& options,
                   std::vector<Contender>& contenders) {
  Both<Both<VertexMap>> restarts;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(const LandmarkDistances distances,
                        ImpliedDistances(sides, side, contenders[0].trial.maps()[side]));
    SM_ASSIGN_OR_RETURN(restarts[side], GeodesicStart(sides, distances, options));
    return OkStatus();
  }));
  for (Both<VertexMap>& maps : restarts) contenders.push_back({Trial(sides, std::move(maps))});
  return OkStatus();
}

// Keeps those that turn the normals about as little as the one that turns them least.
void KeepUpright(const Both<Side>& sides, std::vector<Contender>& contenders) {
  constexpr double kSlack = 0.15;
  const Surface& source = sides[kSource].surface();
  const Surface& target = sides[kTarget].surface();
  const Both<std::vector<Vec3>> normals = {VertexNormals(source.positions, source.faces),
                                           VertexNormals(target.positions, target.faces)};
  const auto agreement = [&](const Contender& contender) {
    double sum = 0;
    for (size_t i = 0; i < source.size(); ++i)
      sum += source.mass[i] *
             normals[kSource][i].dot(normals[kTarget][contender.trial.maps()[kSource][i]]);
    return sum;
  };
  const double best = agreement(*std::ranges::max_element(contenders, {}, agreement));
  std::erase_if(contenders,
                [&](const Contender& contender) { return agreement(contender) < best - kSlack; });
}

// Keeps the first `count` that are not within `gap` of an earlier one that is kept; and in any case
// a rival to the first, so that there is a margin.
void KeepDistinct(const Both<Side>& sides, size_t count, double gap,
                  std::vector<Contender>& contenders) {
  std::vector<Contender> kept;
  bool has_rival = false;
  for (Contender& contender : contenders) {
    const auto apart = [&](const Contender& other) {
      return MeanGap(sides, other.trial.maps(), contender.trial.maps());
    };
    if (has_rival && kept.size() >= count) break;
    const bool is_first_rival = !has_rival && !kept.empty() && apart(kept[0]) > 2 * kAnotherMap;
    has_rival = has_rival || is_first_rival;
    if (is_first_rival ||
        (kept.size() < count &&
         std::ranges::all_of(kept, [&](const Contender& other) { return apart(other) > gap; })))
      kept.push_back(std::move(contender));
  }
  contenders = std::move(kept);
}

}  // namespace

StatusOr<std::vector<Candidate>> AutoStart(const Both<Side>& sketches, const RefineOptions& options,
                                           const Guessing& guessing,
                                           const std::function<Status(double)>& on_progress) {
  // Most guesses are hopeless after a few rounds, and many have become the same.
  struct Stretch {
    double share;  // of a trial's rounds, at its end
    size_t survivors;
    double least_gap;
    double misfit_power;  // while a guess's tears are healing, its bands say more than its energy
  };
  constexpr std::array kStretches = {Stretch{0.2, 12, 0.015, 5}, Stretch{0.6, 6, 0.02, 0},
                                     Stretch{1, 8, kAnotherMap, 0}};
  SM_ASSIGN_OR_RETURN(const LandmarkDistances known, LandmarkDistances::Of(sketches));
  SM_ASSIGN_OR_RETURN(std::vector<Both<VertexMap>> guesses,
                      Guesses(sketches, known, options, guessing));
  Both<const Symmetry*> symmetries{};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(symmetries[side], Symmetry::Of(sketches[side]));
    return OkStatus();
  }));
  std::vector<Contender> contenders;
  contenders.reserve(guesses.size());
  for (Both<VertexMap>& guess : guesses) contenders.push_back({Trial(sketches, std::move(guess))});
  for (size_t s = 0; s < kStretches.size(); ++s) {
    SM_RETURN_IF_ERROR(on_progress(static_cast<double>(s + 1) / (kStretches.size() + 1)));
    if (s + 1 == kStretches.size()) {
      SM_RETURN_IF_ERROR(AddRestarts(sketches, options, contenders));
      for (const Both<VertexMap>& hint : guessing.hints)
        contenders.push_back({Trial(sketches, hint)});
    }
    SM_RETURN_IF_ERROR(ForEachTask(contenders.size(), [&](size_t c) {
      auto& [trial, cost] = contenders[c];
      SM_RETURN_IF_ERROR(trial.Advance(kStretches[s].share));
      cost = trial.cost() * PenaltyForMisses(sketches, known, trial.maps()) *
             PenaltyForAsymmetry(sketches, symmetries, trial.maps()) *
             std::pow(MeanBandMisfit(sketches, trial.maps()), kStretches[s].misfit_power);
      return OkStatus();
    }));
    if (guessing.aligned) KeepUpright(sketches, contenders);
    std::ranges::stable_sort(contenders, {}, &Contender::cost);
    KeepDistinct(sketches, kStretches[s].survivors, kStretches[s].least_gap, contenders);
  }
  std::vector<Candidate> candidates;
  candidates.reserve(contenders.size());
  for (const auto& [trial, cost] : contenders)
    candidates.push_back({trial.maps(), trial.cost(), cost / contenders[0].cost});
  return candidates;
}

}  // namespace smoothmap
