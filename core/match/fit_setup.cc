#include "core/match/fit_setup.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/judge/trust/landmark_check.h"
#include "core/match/sheet_hull.h"
#include "core/numeric/search/point_index.h"
#include "core/solve/fit/landmark_survey.h"
#include "core/solve/fit/partial_start.h"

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

// Masks what its hull has added to a part, and moves the landmarks off that.
Status MaskMadeUpVertices(MatchPlan& plan, Workspace& work, size_t side) {
  const RepairedMesh& mesh = *plan.meshes[side];
  SM_ASSIGN_OR_RETURN(MadeUp found, MadeUp::Of(mesh, work.levels[side]));
  const std::vector<bool>& made_up = found.vertices;
  work.twins[side] = std::move(found.twins);
  for (uint32_t h = 0; h < made_up.size(); ++h) {
    if (made_up[h]) plan.fit->masks[side].push_back(h);
  }
  // A proxy's vertex stands for a patch, which may reach around a sheet's rim.
  const Level& level = work.levels[side];
  const PointIndex index(mesh.surface.positions);
  for (size_t l = 0; l < work.landmarks.size(); ++l) {
    const std::vector<uint32_t> near = index.Nearest(plan.fit->landmark_places[side][l], 32);
    const auto is_real = [&](uint32_t h) {
      return !made_up[h] && !made_up[level.FullVertexOf(level.VertexOf(h))];
    };
    const auto found = std::ranges::find_if(near, is_real);
    if (!is_real(work.landmarks[l][side]) && found != near.end()) work.landmarks[l][side] = *found;
  }
  work.SetLandmarks(work.landmarks);
  return OkStatus();
}

}  // namespace

StatusOr<std::optional<Warning>> ScreenForFit(MatchPlan& plan, std::span<Workspace> workspaces) {
  Workspace& work = workspaces[0];  // a part has no other
  if (plan.is_partial() && plan.meshes[*plan.fit->partial]->hull.has_value())
    SM_RETURN_IF_ERROR(MaskMadeUpVertices(plan, work, *plan.fit->partial));
  if (!plan.is_partial() && work.landmarks.size() < LandmarkSurvey::kLeastVoters)
    return std::nullopt;
  SM_ASSIGN_OR_RETURN(work.distances, LandmarkDistances::Of(work.sides));
  const LandmarkDistances& distances = work.distances;
  LandmarkSurvey survey = LandmarkSurvey::Of(work.sides, distances, !plan.is_partial());
  for (const Workspace& opened : workspaces.subspan(1)) {
    SM_ASSIGN_OR_RETURN(const LandmarkDistances own, LandmarkDistances::Of(opened.sides));
    LandmarkSurvey other = LandmarkSurvey::Of(opened.sides, own, true);
    if (other.outliers.size() < survey.outliers.size()) survey = std::move(other);
  }
  if (plan.is_partial()) SM_RETURN_IF_ERROR(CheckScale(survey, work.sides, *plan.fit->partial));
  if (survey.outliers.empty())
    return plan.is_partial() ? FindSwap(work.sides, distances, survey.scale, plan.landmark_names)
                             : std::nullopt;
  const Warning warning = LeftOutWarning(survey.outliers, plan.landmark_names);
  EraseAt(plan.landmarks, survey.outliers);
  EraseAt(plan.landmark_names, survey.outliers);
  for (std::vector<Vec3>& places : plan.fit->landmark_places) EraseAt(places, survey.outliers);
  for (Workspace& each : workspaces) {
    EraseAt(each.landmarks, survey.outliers);
    each.SetLandmarks(each.landmarks);
  }
  return warning;
}

std::vector<bool> LeftOut(const MatchPlan& plan, size_t side) {
  std::vector<bool> left_out(plan.meshes[side]->surface.size(), false);
  if (!plan.fit.has_value()) return left_out;
  for (const uint32_t vertex : plan.fit->masks[side]) left_out[vertex] = true;
  return left_out;
}

StatusOr<LevelFit> FitLevels(const MatchPlan& plan, const Workspace& work, size_t bent,
                             Both<VertexMap> maps, const FitCallback& on_round) {
  const Both<Side> sides = {work.sides[bent], work.sides[1 - bent]};
  LevelFit fit{bent,
               {{FitSide{sides[kTemplate].shape}, FitSide{sides[kScan].shape}},
                plan.is_partial(),
                work.is_opened()},
               {}};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t role) -> Status {
    FitSide& own = fit.problem.sides[role];
    SM_ASSIGN_OR_RETURN(own.exposure, Exposure::Of(own.shape));
    const std::vector<bool> left_out = LeftOut(plan, fit.SideOf(role));
    for (uint32_t i = 0; i < own.size(); ++i)
      own.left_out.push_back(left_out[work.levels[fit.SideOf(role)].FullVertexOf(i)]);
    if (plan.fit.has_value()) own.landmarks = sides[role].landmarks;  // else none were screened
    if (!plan.is_partial()) own.bands = sides[role].curvature->bands;
    return OkStatus();
  }));
  if (plan.is_partial()) {
    const auto& known = work.distances.fields;
    SM_ASSIGN_OR_RETURN(LandmarkDistances distances,
                        LandmarkDistances::Of(sides, {known[bent], known[1 - bent]}));
    fit.problem.scale = LandmarkSurvey::Of(sides, distances).scale;
    SM_ASSIGN_OR_RETURN(maps, StartPart(fit.problem, std::move(distances), plan.options));
  } else if (bent == kTarget) {
    std::swap(maps[kSource], maps[kTarget]);
  }
  SM_ASSIGN_OR_RETURN(fit.fitted, Fit(fit.problem, std::move(maps), on_round));
  return fit;
}

}  // namespace smoothmap
