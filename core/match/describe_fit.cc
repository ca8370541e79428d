#include "core/match/describe_fit.h"

#include <cmath>

#include "core/judge/trust/flaws.h"
#include "core/match/describe.h"

namespace smoothmap {
namespace {

// By vertex of the template's level: how far the fit is from a similarity, as |J - sR| / s.
std::vector<float> Distortions(const LevelFit& fit) {
  const Surface& rest = fit.problem.sides[kTemplate].surface();
  const Jacobians& similarities = fit.fitted.similarities;
  const double scale = similarities[0].norm() / std::sqrt(3);
  const Strain strain = Strain::Of(rest, fit.fitted.positions, scale);
  std::vector<float> distortions(rest.size());
  for (size_t i = 0; i < rest.size(); ++i)
    distortions[i] =
        static_cast<float>((strain.integrals[i] / rest.mass[i] - similarities[i]).norm() / scale);
  return distortions;
}

// The share of one side's area that lies close to its match, of all that might: what lies
// beyond the other's rim does not count.
double CoveredShare(const LevelFit& fit, size_t role) {
  const FitSide& own = fit.problem.sides[role];
  const Both<std::span<const Vec3>> places = {fit.fitted.positions,
                                              fit.problem.sides[kScan].surface().positions};
  const FitSide& other = fit.problem.sides[1 - role];
  const std::vector<Face>& faces = other.surface().faces;
  double usable = 1e-9;
  double covered = 0;
  for (size_t i = 0; i < own.size(); ++i) {
    const uint32_t match = fit.fitted.maps[role].vertices[i];
    if (own.left_out[i] || own.exposure->IsHidden(i) || other.left_out[match] ||
        other.exposure->border[match])
      continue;
    const auto& [face, weights] = fit.fitted.maps[role].points[i];
    const double gap =
        (Blend<Vec3>(places[1 - role], faces[face], weights) - places[role][i]).norm();
    usable += own.surface().mass[i];
    covered += gap < fit.problem.touching_gap() ? own.surface().mass[i] : 0;
  }
  return covered / usable;
}

std::optional<Warning> CheckFit(const LevelFit& fit, const std::vector<float>& distortions) {
  constexpr double kLeastCovered = 0.92;
  constexpr double kMostCrumpled = 0.25;
  constexpr float kCrumpling = 1;
  // Either mesh may have more than the other, so what counts is the better covered.
  const double best = std::max(CoveredShare(fit, kTemplate), CoveredShare(fit, kScan));
  const std::vector<double>& mass = fit.problem.sides[kTemplate].surface().mass;
  double held = 1e-9;
  double crumpled = 0;
  for (size_t i = 0; i < mass.size(); ++i) {
    held += fit.fitted.trust[i] * mass[i];
    crumpled += distortions[i] > kCrumpling ? fit.fitted.trust[i] * mass[i] : 0;
  }
  crumpled /= held;
  if (best >= kLeastCovered && crumpled <= kMostCrumpled) return std::nullopt;
  Warning warning{
      Warning::Kind::kPoorFit,
      fmt::format(
          "the fit looks wrong: the meshes meet over {:.0f}% of the area (least {:.0f}%), and "
          "{:.0f}% of that is crumpled (limit {:.0f}%); check the landmarks",
          100 * best, 100 * kLeastCovered, 100 * crumpled, 100 * kMostCrumpled),
      {}};
  warning.vertices[fit.bent] =
      WorstSpots(fit.problem.sides[kTemplate].surface(), {distortions.begin(), distortions.end()});
  return warning;
}

}  // namespace

void DescribeFit(const MatchPlan& plan, const Workspace& work, const LevelFit& fit,
                 const Both<std::vector<bool>>& matched, MatchResult& result) {
  const std::vector<float> distortions = Distortions(fit);
  if (const auto warning = CheckFit(fit, distortions))
    result.warnings.push_back(ExportWarning(*warning, plan, work));
  for (const size_t side : {kSource, kTarget}) {
    const RepairedMesh& mesh = *plan.meshes[side];
    for (const uint32_t vertex : mesh.surface_vertex)
      result.matched[side].push_back(matched[side][vertex]);
    if (!plan.outputs.confidence) continue;
    std::vector<float>& confidence = result.confidence[side];
    if (plan.is_partial()) {
      std::vector<float> own(work.sides[side].size());
      for (size_t i = 0; i < own.size(); ++i) {
        const float distortion =
            distortions[side == fit.bent ? i : fit.fitted.maps[kScan].vertices[i]];
        own[i] = std::exp(-distortion * distortion);
      }
      confidence = ExportValues(work.levels[side].Interpolate(own), mesh);
    }
    for (size_t i = 0; i < confidence.size(); ++i)
      confidence[i] = result.matched[side][i] ? confidence[i] : 0;
  }
}

}  // namespace smoothmap
