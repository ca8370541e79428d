#include "core/judge/trust/second_opinion.h"

#include "core/base/parallel.h"
#include "core/solve/start/auto_start.h"
#include "core/solve/start/tip_guesses.h"
#include "core/solve/start/trial.h"

namespace smoothmap {
namespace {

// Its cost over that of the map which is found without landmarks; 1 if they are the same map.
StatusOr<double> CostOverUnaided(Both<Side> sketches, Trial& own) {
  SM_RETURN_IF_ERROR(own.Advance(1));
  for (Side& side : sketches) side.landmarks.clear();
  SM_ASSIGN_OR_RETURN(const std::vector<Candidate> found,
                      AutoStart(sketches, {}, {}, [](double) { return OkStatus(); }));
  const bool differs = MeanGap(sketches, own.maps(), found[0].maps) > kAnotherMap;
  return differs ? own.cost() / found[0].cost : 1;
}

}  // namespace

// A map that takes a body's front to its back also takes left to right. The mirror image that
// agrees with it at the tips then keeps front to front, and so fits the curvature better.
StatusOr<std::optional<Warning>> SecondOpinion(const Both<Side>& sketches, const VertexMap& forward,
                                               bool from_given_start) {
  // All are ratios to the mirror image.
  constexpr double kLeastTurnedMisfit = 0.945;
  constexpr double kLeastTurnedCost = 0.9;
  constexpr double kClearlyWorse = 1.15;
  constexpr std::array kHands = {Hand::kKept, Hand::kMirrored};
  SM_ASSIGN_OR_RETURN(const LandmarkDistances distances,
                      ImpliedDistances(sketches, kSource, forward));
  std::array<Both<VertexMap>, 2> starts;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t hand) -> Status {
    SM_ASSIGN_OR_RETURN(starts[hand], GeodesicStart(sketches, distances, {}, kHands[hand]));
    return OkStatus();
  }));
  const double misfit = MeanBandMisfit(sketches, starts[0]) / MeanBandMisfit(sketches, starts[1]);
  if (!from_given_start && misfit < kLeastTurnedMisfit) return std::nullopt;

  std::array trials = {Trial(sketches, starts[0], kHands[0]),
                       Trial(sketches, starts[1], kHands[1])};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t hand) { return trials[hand].Advance(0.4); }));
  const double cost = trials[0].cost() / trials[1].cost();
  if (!from_given_start && cost < kLeastTurnedCost) return std::nullopt;

  SM_ASSIGN_OR_RETURN(const double dearer, CostOverUnaided(sketches, trials[0]));
  const bool turned = misfit * cost > kClearlyWorse;
  if (dearer < (turned ? 1.08 : kClearlyWorse)) return std::nullopt;
  return Warning{
      Warning::Kind::kPoorMap,
      turned ? "the map seems turned around, front to back, since its mirror image fits the "
               "shapes better; are left and right swapped, or is one mesh mirrored?"
             : "the auto start, with no landmarks, finds quite another map that fits the "
               "shapes clearly better; is this one turned around?",
      {}};
}

}  // namespace smoothmap
