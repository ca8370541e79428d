#include "core/match/fit_setup.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/fit/landmark_survey.h"
#include "core/fit/partial_start.h"
#include "core/search/point_index.h"
#include "core/trust/landmark_check.h"

namespace smoothmap {
namespace {

Status CheckScale(const LandmarkSurvey& survey, const Both<Side>& sides, size_t partial) {
  constexpr double kLeastSpan = 0.03;  // at unit area
  constexpr double kMostScatter = 0.4;
  constexpr double kMostArea = 9;
  for (const size_t side : {kSource, kTarget}) {
    const double least = std::max(kLeastSpan, 1 / std::sqrt(sides[side].size()));
    if (survey.span[side] >= least) continue;
    return InvalidArgument(
        "landmarks.{} lie {:.2g} of the mesh's size apart, must be at least {:.2g} to give a "
        "scale; spread them out",
        kSideNames[side], survey.span[side], least);
  }
  if (survey.scatter > kMostScatter) {
    return InvalidArgument(
        "landmarks give no scale: the ratios of their distances on the two meshes scatter by a "
        "factor of {:.2f}, "
        "must be at most {:.2f}; are they in the same order?",
        std::exp(survey.scatter), std::exp(kMostScatter));
  }
  const double area = std::pow(survey.scale, partial == kTarget ? 2 : -2);
  if (area <= kMostArea) return OkStatus();
  return InvalidArgument(
      "landmarks give the {0} {2:.0f} times the area of the {1}, must be at most {3}; is the {1} "
      "the part?",
      kSideNames[partial], kSideNames[1 - partial], area, kMostArea);
}

template <typename T>
void EraseAt(std::vector<T>& values, std::span<const uint32_t> ascending) {
  for (size_t i = ascending.size(); i-- > 0 && !values.empty();)
    values.erase(values.begin() + ascending[i]);
}

// A hull closes a part: with caps, and with a back where the part is a sheet. A cloud does not say
// which side is the back, so it is the one that sees less of the sky.
StatusOr<std::vector<bool>> MadeUpVertices(const RepairedMesh& mesh, const Level& level) {
  const HullLinks& hull = *mesh.hull;
  const Surface& surface = mesh.surface;
  SM_ASSIGN_OR_RETURN(const Exposure* exposure, Exposure::Of(level.shape()));
  SM_ASSIGN_OR_RETURN(const Cholesky* smoother, level.shape().Smoother(3e-3));
  std::vector<double> open(exposure->openness.begin(), exposure->openness.end());
  for (size_t i = 0; i < open.size(); ++i) open[i] *= level.shape().surface().mass[i];
  smoother->Solve(open);
  const PointIndex index(surface.positions);
  std::vector<uint8_t> made_up(surface.size());
  ForEachIndex(surface.size(), [&](size_t h) {
    const Vec3& normal = hull.normals[h];
    const FacePoint foot = hull.OuterPoint(surface.positions[h], normal);
    const Vec3 gap =
        (hull.outside.PositionOf(foot) - hull.origin) / hull.scale - surface.positions[h];
    const auto is_more_open_twin = [&](uint32_t other) {
      return hull.normals[other].dot(normal) < -0.5 &&
             open[level.VertexOf(other)] > open[level.VertexOf(h)];
    };
    const bool back =
        hull.is_cloud()
            ? std::ranges::any_of(index.Nearest(surface.positions[h] - hull.voxel * normal, 8),
                                  is_more_open_twin)
            : AreaNormal(hull.outside.positions(), hull.outside.faces()[foot.face]).dot(normal) < 0;
    made_up[h] = back || gap.norm() > 2 * hull.voxel ? 1 : 0;
  });
  return std::vector<bool>(made_up.begin(), made_up.end());
}

}  // namespace

StatusOr<std::optional<Warning>> DropWrongLandmarks(MatchPlan& plan, Workspace& work) {
  if (!plan.is_partial() && work.landmarks.size() < LandmarkSurvey::kLeastVoters)
    return std::nullopt;
  SM_ASSIGN_OR_RETURN(const LandmarkDistances distances, LandmarkDistances::Of(work.sides));
  const LandmarkSurvey survey = LandmarkSurvey::Of(work.sides, distances, !plan.is_partial());
  if (plan.is_partial()) SM_RETURN_IF_ERROR(CheckScale(survey, work.sides, *plan.fit->partial));
  if (survey.outliers.empty())
    return plan.is_partial() ? FindSwap(work.sides, distances, survey.scale, plan.landmark_names)
                             : std::nullopt;
  const Warning warning = LeftOutWarning(survey.outliers, plan.landmark_names);
  EraseAt(plan.landmarks, survey.outliers);
  EraseAt(plan.landmark_names, survey.outliers);
  for (std::vector<Vec3>& places : plan.fit->landmark_places) EraseAt(places, survey.outliers);
  EraseAt(work.landmarks, survey.outliers);
  work.SetLandmarks(work.landmarks);
  return warning;
}

StatusOr<std::vector<bool>> LeftOut(const MatchPlan& plan, const Workspace& work, size_t side) {
  const RepairedMesh& mesh = *plan.meshes[side];
  std::vector<bool> left_out(mesh.surface.size(), false);
  if (plan.fit->partial == side && mesh.hull.has_value()) {
    SM_ASSIGN_OR_RETURN(left_out, MadeUpVertices(mesh, work.levels[side]));
  }
  for (const uint32_t vertex : plan.fit->masks[side]) left_out[vertex] = true;
  return left_out;
}

StatusOr<LevelFit> FitLevels(const MatchPlan& plan, const Workspace& work, size_t bent,
                             Both<VertexMap> maps, const FitCallback& on_round) {
  const Both<Side> sides = {work.sides[bent], work.sides[1 - bent]};
  LevelFit fit{bent,
               {{FitSide{sides[kTemplate].shape}, FitSide{sides[kScan].shape}}, plan.is_partial()},
               {}};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t role) -> Status {
    FitSide& own = fit.problem.sides[role];
    SM_ASSIGN_OR_RETURN(own.exposure, Exposure::Of(own.shape));
    SM_ASSIGN_OR_RETURN(const std::vector<bool> left_out, LeftOut(plan, work, fit.SideOf(role)));
    for (uint32_t i = 0; i < own.size(); ++i)
      own.left_out.push_back(left_out[work.levels[fit.SideOf(role)].FullVertexOf(i)]);
    own.landmarks = sides[role].landmarks;
    if (!plan.is_partial()) own.bands = sides[role].curvature->bands;
    return OkStatus();
  }));
  if (plan.is_partial()) {
    SM_ASSIGN_OR_RETURN(LandmarkDistances distances, LandmarkDistances::Of(sides));
    fit.problem.scale = LandmarkSurvey::Of(sides, distances).scale;
    SM_ASSIGN_OR_RETURN(maps, StartPart(fit.problem, std::move(distances), plan.options));
  } else if (bent == kTarget) {
    std::swap(maps[kSource], maps[kTarget]);
  }
  SM_ASSIGN_OR_RETURN(fit.fitted, Fit(fit.problem, std::move(maps), on_round));
  return fit;
}

}  // namespace smoothmap
