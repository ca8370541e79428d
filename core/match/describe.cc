#include "core/match/describe.h"

#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/judge/trust/confidence.h"
#include "core/judge/trust/landmark_check.h"
#include "core/judge/trust/map_check.h"
#include "core/judge/trust/second_opinion.h"
#include "core/judge/trust/wholeness.h"
#include "core/match/glue_spots.h"
#include "core/solve/start/tips.h"
#include "core/surface/mesh/validate.h"

namespace smoothmap {
namespace {

uint32_t GivenSourceVertex(const MatchPlan& plan, const Workspace& work, uint32_t on_sketch) {
  return plan.meshes[kSource]->surface.given_vertex[work.FullVertexOf(kSource, on_sketch)];
}

std::optional<Warning> CheckMargin(const MatchPlan& plan, const Workspace& work,
                                   std::span<const Candidate> candidates) {
  constexpr double kLeastMargin = 1.055;
  if (candidates.size() < 2 || candidates[1].margin >= kLeastMargin) return std::nullopt;
  const std::vector<Vec3>& images = work.sketches->sides[kTarget].surface().positions;
  const uint32_t telling =
      std::ranges::max(Iota(candidates[0].maps[kSource].size()), {}, [&](uint32_t i) {
        return (images[candidates[0].maps[kSource][i]] - images[candidates[1].maps[kSource][i]])
            .norm();
      });
  const Both<Level>& sketches = work.sketches->levels;
  return Warning{
      Warning::Kind::kAmbiguous,
      fmt::format("another map fits nearly as well (margin {:.3f}); a landmark near source vertex "
                  "{} (counted from 0), where they differ most, would settle it{}",
                  candidates[1].margin, GivenSourceVertex(plan, work, telling),
                  plan.aligned
                      ? ""
                      : ", or saying that the meshes are aligned, if they stand and face alike"),
      {},
      {{{sketches[kSource].FullVertexOf(telling)},
        {sketches[kTarget].FullVertexOf(candidates[0].maps[kSource][telling]),
         sketches[kTarget].FullVertexOf(candidates[1].maps[kSource][telling])}}}};
}

Status AddWarnings(const MatchPlan& plan, const Workspace& work, const Workspace& closed,
                   std::span<const Candidate> candidates, MatchResult& result) {
  const std::optional<Warning> flaw = CheckMaps(work.sides, result.maps);
  // A poor map is no reason to believe its opening, which would change the landmarks' distances.
  const Workspace& measured = flaw.has_value() ? closed : work;
  const Both<Side>& coarsest =
      measured.sketches.has_value() ? measured.sketches->sides : measured.sides;
  SM_ASSIGN_OR_RETURN(const LandmarkDistances distances, LandmarkDistances::Of(coarsest));
  const auto add = [&](const std::optional<Warning>& warning, const Workspace& on) {
    if (warning.has_value()) result.warnings.push_back(ExportWarning(*warning, plan, on));
  };
  const auto doubts_landmarks = [&] {
    return std::ranges::count(result.warnings, Warning::Kind::kInconsistentLandmarks,
                              &Warning::kind) > 0;
  };
  const Both<bool> is_hull = {plan.meshes[kSource]->hull.has_value(),
                              plan.meshes[kTarget]->hull.has_value()};
  add(CheckWholeness(closed.sides, coarsest, distances, is_hull, flaw.has_value()), closed);
  // Once one is left out, the others no longer have the caller's numbers.
  if (!doubts_landmarks())
    add(CheckLandmarks(work.sides, result.maps, coarsest, distances, plan.landmark_names), work);
  add(flaw, work);
  if (work.is_fused() && !doubts_landmarks()) add(CheckParting(work.sides, result.maps), work);
  add(CheckMargin(plan, work, candidates), work);
  const bool unaided = plan.guesses() && !plan.aligned && plan.landmarks.empty();
  if (!work.sketches.has_value() || unaided || flaw.has_value()) return OkStatus();
  const Both<Level>& levels = work.sketches->levels;
  const VertexMap forward =
      Restrict(result.maps[kSource].vertices, levels[kSource], levels[kTarget]);
  SM_ASSIGN_OR_RETURN(std::optional<Warning> opinion,
                      SecondOpinion(coarsest, forward, plan.has_given_start()));
  if (!opinion.has_value()) return OkStatus();
  if (plan.aligned) opinion->message += " Do the meshes really stand and face alike?";
  result.warnings.push_back(*opinion);
  return OkStatus();
}

// The maps after a few more rounds of another kind, in which nothing holds them to the landmarks.
StatusOr<Both<VertexMap>> Drifted(const Both<Side>& sides, Both<VertexMap> maps, Method method,
                                  size_t basis_size) {
  const bool rigid = method == Method::kArap;
  RefineOptions options = RefineOptions::Preset(method);
  options.landmark_spectral_weight = options.landmark_spatial_weight = 0;
  options.first_basis_size = options.last_basis_size = basis_size;
  options.spectral_weight = rigid ? 0.1 : 0.33;
  options.normal_weight = 0.3;
  options.band_weight = rigid ? 0.2 : 0.3;
  options.price_weight = rigid ? 0.01 : 0.003;
  const std::vector<ScheduledRound> rounds(rigid ? 8 : 5, {.number = 0,
                                                           .basis_size = basis_size,
                                                           .gamma = rigid ? 15.0 : 3.0,
                                                           .band_weight = options.band_weight,
                                                           .price_weight = options.price_weight,
                                                           .on_sketches = false});
  SM_ASSIGN_OR_RETURN(Refinement refinement, Refinement::Prepare(sides, options));
  return refinement.Run(std::move(maps), rounds);
}

Status AddConfidence(const MatchPlan& plan, const Workspace& work,
                     std::span<const Candidate> candidates, MatchResult& result) {
  constexpr double kCloseMargin = 0.04;
  Evidence evidence;
  evidence.maps = {result.maps[kSource].vertices, result.maps[kTarget].vertices};
  Both<Side> marked = work.sides;
  if (plan.guesses()) {  // the start has matched the tips, which hold a map as landmarks do
    SM_ASSIGN_OR_RETURN(const Tips* tips, Tips::Of(work.sketches->sides[kSource].shape));
    for (const Tips::Tip& tip : tips->tips) {
      const uint32_t vertex = work.sketches->levels[kSource].FullVertexOf(tip.vertex);
      marked[kSource].landmarks.push_back(vertex);
      marked[kTarget].landmarks.push_back(evidence.maps[kSource][vertex]);
    }
  }
  SM_ASSIGN_OR_RETURN(evidence.distances, LandmarkDistances::Of(marked));
  const size_t size = plan.options.last_basis_size;
  SM_ASSIGN_OR_RETURN(evidence.by_bands,
                      Drifted(work.sides, evidence.maps, Method::kOriented, size));
  SM_ASSIGN_OR_RETURN(evidence.by_rigidity,
                      Drifted(work.sides, evidence.maps, Method::kArap, size));
  for (size_t rank = 1; rank < candidates.size(); ++rank)
    evidence.rivals.push_back({work.sketches->Up(candidates[rank].maps),
                               std::exp((1 - candidates[rank].margin) / kCloseMargin)});
  return ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(const std::vector<float> confidence,
                        Confidence(work.sides, evidence, side));
    result.confidence[side] =
        ExportValues(work.levels[side].Interpolate(confidence), *plan.meshes[side]);
    return OkStatus();
  });
}

}  // namespace

Warning ExportWarning(Warning warning, const MatchPlan& plan, const Workspace& work) {
  for (const size_t side : {kSource, kTarget}) {
    for (uint32_t& vertex : warning.vertices[side])
      vertex = plan.meshes[side]->surface.given_vertex[work.levels[side].FullVertexOf(vertex)];
  }
  return warning;
}

Status Describe(const MatchPlan& plan, const Workspace& work, const Workspace& closed,
                std::span<const Candidate> candidates, MatchResult& result) {
  if (candidates.size() > 1) result.margin = candidates[1].margin;
  for (const size_t side : {kSource, kTarget}) {
    if (work.openings[side] != nullptr)
      result.glue[side] = GlueSpots(*work.openings[side], *plan.meshes[side]);
  }
  SM_RETURN_IF_ERROR(AddWarnings(plan, work, closed, candidates, result));
  if (plan.outputs.confidence) SM_RETURN_IF_ERROR(AddConfidence(plan, work, candidates, result));
  for (const size_t side : {kSource, kTarget}) {
    if (!plan.outputs.functional_maps) continue;
    result.functional_maps[side] =
        MomentsOf(Direction::Leaving(work.sides, side), result.maps[side].vertices,
                  plan.options.last_basis_size)
            .cross;
  }
  return OkStatus();
}

StatusOr<std::vector<VertexPair>> ImpliedLandmarks(const MatchPlan& plan, const Workspace& work,
                                                   const VertexMap& forward) {
  std::vector<VertexPair> landmarks;
  if (!work.sketches.has_value()) return landmarks;
  SM_ASSIGN_OR_RETURN(const Tips* tips, Tips::Of(work.sketches->sides[kSource].shape));
  for (const Tips::Tip& tip : tips->tips) {
    const uint32_t vertex = GivenSourceVertex(plan, work, tip.vertex);
    landmarks.push_back({vertex, forward[vertex]});
    if (FindRepeatedVertex(landmarks).has_value()) landmarks.pop_back();
  }
  return landmarks;
}

}  // namespace smoothmap
