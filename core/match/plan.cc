#include "core/match/plan.h"

#include <algorithm>
#include <cmath>

#include "core/base/limits.h"
#include "core/judge/trust/part_check.h"
#include "core/surface/mesh/validate.h"

namespace smoothmap {
namespace {

Status PlanLandmarks(std::span<const VertexPair> given, MatchPlan& plan) {
  SM_RETURN_IF_ERROR(ValidateLandmarkCount(given.size()));
  SM_ASSIGN_OR_RETURN(plan.landmarks, ImportPairs(given, plan.meshes, "landmarks"));
  if (const std::optional<RepeatedVertex> repeat = FindRepeatedVertex(given)) {
    return InvalidArgument(
        "landmarks.{0}[{1}] is {2}, which repeats landmarks.{0}[{3}]; each vertex may be used once",
        kSideNames[repeat->side], repeat->again, given[repeat->again][repeat->side], repeat->first);
  }
  for (size_t side = 0; side < 2 && given.size() >= kMinLandmarks; ++side) {
    std::vector<uint32_t> places;
    for (const VertexPair& pair : plan.landmarks) places.push_back(pair[side]);
    std::sort(places.begin(), places.end());
    const size_t distinct = std::unique(places.begin(), places.end()) - places.begin();
    if (distinct >= kMinLandmarks) continue;
    return InvalidArgument(
        "landmarks.{} are only {} distinct points once seams are welded and loose parts follow the "
        "surface, must be at least {}",
        kSideNames[side], distinct, kMinLandmarks);
  }
  return OkStatus();
}

Status PlanLandmarkNames(const std::vector<std::string>& names, MatchPlan& plan) {
  if (!names.empty() && names.size() != plan.landmarks.size()) {
    return InvalidArgument("landmark_names has {} entries, must have none or {}, one a landmark",
                           names.size(), plan.landmarks.size());
  }
  for (size_t l = 0; l < names.size(); ++l) {
    if (names[l].size() <= kMaxLandmarkNameBytes) continue;
    return InvalidArgument("landmark_names[{}] has {} bytes, must have at most {}", l,
                           names[l].size(), kMaxLandmarkNameBytes);
  }
  plan.landmark_names = names;
  return OkStatus();
}

Status PlanFunctionalMap(const Eigen::MatrixXd& given, size_t greatest_size, MatchPlan& plan) {
  constexpr double kGreatestEntry = 1e6;
  const size_t size = std::max(given.rows(), given.cols());
  if (given.size() == 0 || size > greatest_size) {
    return InvalidArgument("functional_map is {} × {}, must have 1 to {} rows and columns",
                           given.rows(), given.cols(), greatest_size);
  }
  for (Eigen::Index row = 0; row < given.rows(); ++row) {
    for (Eigen::Index column = 0; column < given.cols(); ++column) {
      if (std::abs(given(row, column)) <= kGreatestEntry) continue;
      return InvalidArgument("functional_map.values[{}] is {}, must be finite and within ±{}",
                             row * given.cols() + column, given(row, column), kGreatestEntry);
    }
  }
  plan.functional_map = given;
  plan.basis_size = std::max(plan.basis_size, size);
  return OkStatus();
}

Status CheckUseOfGuesses(const MatchPlan& plan) {
  if (plan.aligned && !plan.guesses())
    return InvalidArgument("aligned is true, must be false: only the auto start reads it");
  const size_t count = plan.outputs.runner_ups;
  if (count > kMaxRunnerUps)
    return InvalidArgument("runner_up_count is {}, must be at most {}", count, kMaxRunnerUps);
  if (count == 0 || plan.guesses()) return OkStatus();
  return InvalidArgument("runner_up_count is {}, must be 0: only the auto start has runner-ups",
                         count);
}

Status CheckPartial(const MatchPlan& plan) {
  if (plan.landmarks.size() < kMinLandmarks) {
    return InvalidArgument(
        "landmarks has {} pairs, but a partial match needs at least {}, to give its place and "
        "scale",
        plan.landmarks.size(), kMinLandmarks);
  }
  if (plan.options.start != Start::kGeodesic) {
    return InvalidArgument(
        "options.start is {}, must be geodesic for a partial match, which cannot be aligned either",
        NameOf(plan.options.start));
  }
  if (!plan.outputs.functional_maps) return OkStatus();
  return InvalidArgument("return_functional_maps is true, must be false: a partial match has none");
}

StatusOr<std::vector<Vec3>> LandmarkPlaces(const MatchRequest& request,
                                           const std::vector<Vec3>& given, const RepairedMesh& mesh,
                                           size_t side) {
  const std::vector<VertexPair> landmarks = request.landmarks.value_or(std::vector<VertexPair>());
  if (!given.empty() && given.size() != landmarks.size()) {
    return InvalidArgument("fit.{}_places has {} points, must have none or {}, one a landmark",
                           kSideNames[side], given.size(), landmarks.size());
  }
  const Surface& surface = mesh.surface;
  std::vector<Vec3> places;
  for (size_t l = 0; l < landmarks.size(); ++l) {
    const uint32_t vertex = landmarks[l][side];
    if (!given.empty()) {
      places.emplace_back((given[l] - surface.origin) / surface.scale);
    } else if (mesh.hull.has_value()) {
      places.push_back(mesh.hull->FromOutside(mesh.hull->outside.positions()[vertex]));
    } else {
      places.push_back(surface.PositionOf(mesh.FootOf(vertex)));
    }
    if (places[l].norm() < kMaxCoordinate) continue;
    return InvalidArgument(
        "fit.{}_places has ({}, {}, {}) for landmark {}, must be finite and near the mesh",
        kSideNames[side], given[l][0], given[l][1], given[l][2], l);
  }
  return places;
}

Status PlanFit(const MatchRequest& request, MatchPlan& plan) {
  if (!request.fit.has_value()) return OkStatus();
  FitRequest& fit = plan.fit.emplace(*request.fit);
  for (const size_t side : {kSource, kTarget}) {
    const RepairedMesh& mesh = *plan.meshes[side];
    SM_ASSIGN_OR_RETURN(fit.landmark_places[side],
                        LandmarkPlaces(request, fit.landmark_places[side], mesh, side));
    std::vector<bool> masked(mesh.surface_vertex.size(), false);
    for (size_t i = 0; i < fit.masks[side].size(); ++i) {
      const uint32_t vertex = fit.masks[side][i];
      if (vertex >= masked.size()) {
        return InvalidArgument("fit.{}_mask[{}] is {}, must be below the vertex count {}",
                               kSideNames[side], i, vertex, masked.size());
      }
      masked[vertex] = true;
    }
    fit.masks[side] = Iota(fit.masks[side].empty() ? 0 : mesh.surface.size());
    std::erase_if(fit.masks[side],
                  [&](uint32_t i) { return !masked[mesh.surface.given_vertex[i]]; });
    if (fit.masks[side].size() < mesh.surface.size()) continue;
    return InvalidArgument("fit.{}_mask covers the whole surface, must leave some of it",
                           kSideNames[side]);
  }
  return plan.is_partial() ? CheckPartial(plan) : OkStatus();
}

// The other methods and starts are as published; 0 rounds return the start; and a functional map
// must be in the bases of the meshes as they are.
bool MayOpen(const MatchPlan& plan) {
  return plan.options.method == Method::kOriented && plan.options.rounds_per_size > 0 &&
         !plan.is_partial() && plan.functional_map.size() == 0 && !plan.outputs.functional_maps &&
         (plan.has_given_start() || plan.options.start == Start::kAuto ||
          plan.options.start == Start::kGeodesic);
}

}  // namespace

StatusOr<MatchPlan> PlanMatch(const MeshPair& meshes, const MatchRequest& request) {
  SM_RETURN_IF_ERROR(Validate(request.options));
  MatchPlan plan;
  plan.meshes = meshes;
  plan.aligned = request.aligned;
  plan.outputs = request.outputs;
  RefineOptions& options = plan.options = request.options;

  // A mesh has no more eigenfunctions than vertices.
  const auto greatest_size = static_cast<uint32_t>(
      std::min({meshes[kSource]->surface.size(), meshes[kTarget]->surface.size(), kMaxBasisSize}));
  for (uint32_t* size :
       {&options.first_basis_size, &options.last_basis_size, &options.start_basis_size}) {
    *size = std::min(*size, greatest_size);
  }
  plan.basis_size = options.last_basis_size;

  if (request.landmarks.has_value()) {
    SM_RETURN_IF_ERROR(PlanLandmarks(*request.landmarks, plan));
  } else if (request.functional_map.has_value()) {
    SM_RETURN_IF_ERROR(PlanFunctionalMap(*request.functional_map, greatest_size, plan));
  } else if (request.initial_maps[kSource].has_value() ||
             request.initial_maps[kTarget].has_value()) {
    for (const size_t side : {kSource, kTarget}) {
      const std::optional<PointMap>& given = request.initial_maps[side];
      if (!given.has_value()) continue;
      SM_ASSIGN_OR_RETURN(
          PointMap map,
          ImportMap(*given, meshes, side, fmt::format("initial_maps.{}", kDirectionNames[side])));
      plan.initial_maps[side] = std::move(map.vertices);
    }
  }
  SM_RETURN_IF_ERROR(PlanFit(request, plan));
  if (!plan.has_given_start() && NeedsLandmarks(options.start) &&
      plan.landmarks.size() < kMinLandmarks) {
    return InvalidArgument("landmarks has {} pairs, but the {} start needs at least {}",
                           plan.landmarks.size(), NameOf(options.start), kMinLandmarks);
  }
  plan.may_open = !request.keep_fused && MayOpen(plan);
  SM_RETURN_IF_ERROR(CheckUseOfGuesses(plan));
  SM_RETURN_IF_ERROR(PlanLandmarkNames(request.landmark_names, plan));
  if (UsesSignatures(options.start)) {
    plan.basis_size = std::max<size_t>(plan.basis_size, options.start_basis_size);
  }
  for (const size_t side : {kSource, kTarget}) {
    std::ranges::move(CheckParts(meshes[side]->report, meshes[side]->doubts, side),
                      std::back_inserter(plan.warnings));
  }
  return plan;
}

}  // namespace smoothmap
