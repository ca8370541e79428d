#include <algorithm>

#include "core/base/limits.h"
#include "core/match/match.h"
#include "core/match/memory_estimate.h"
#include "server/rpc/convert.h"
#include "server/rpc/handlers.h"
#include "server/rpc/pair_job.h"

namespace smoothmap::server {
namespace {

using RefineWriter = grpc::ServerWriter<v1::RefineMapResponse>;

StatusOr<MatchRequest> MatchRequestOf(const Config& config, const v1::RefineMapRequest& given) {
  MatchRequest request;
  SM_ASSIGN_OR_RETURN(request.options, OptionsOf(given, config.max_basis_size));
  if (given.has_landmarks()) {
    SM_ASSIGN_OR_RETURN(request.landmarks, FromProto(given.landmarks(), "landmarks"));
  } else if (given.has_initial_maps()) {
    SM_ASSIGN_OR_RETURN(request.initial_maps, FromProto(given.initial_maps(), "initial_maps"));
  } else if (given.has_functional_map()) {
    SM_ASSIGN_OR_RETURN(request.functional_map, FromProto(given.functional_map()));
  }
  request.landmark_names.assign(given.landmark_names().begin(), given.landmark_names().end());
  request.outputs = {.precise = given.precise(),
                     .confidence = given.return_confidence(),
                     .functional_maps = given.return_functional_maps(),
                     .runner_ups = given.runner_up_count()};
  request.aligned = given.aligned();
  if (given.has_fit()) {
    SM_ASSIGN_OR_RETURN(request.fit, FromProto(given.fit()));
  }
  return request;
}

// Holds the request against the server's limits, and returns the most eigenfunctions that it needs.
StatusOr<size_t> CheckedBasisSize(const Config& config, const v1::RefineMapRequest& request,
                                  const RefineOptions& options) {
  SM_RETURN_IF_ERROR(CheckLimit("the number of landmarks", request.landmarks().source_size(),
                                config.max_landmarks, "--max-landmarks"));
  SM_RETURN_IF_ERROR(CheckLimit("the number of rounds", Schedule(options).size(), config.max_rounds,
                                "--max-rounds"));
  size_t basis_size = 0;
  for (const auto& [field, size] :
       {std::pair("options.last_basis_size", options.last_basis_size),
        {"options.start_basis_size", UsesSignatures(options.start) ? options.start_basis_size : 0},
        {"functional_map.rows", request.functional_map().rows()},
        {"functional_map.columns", request.functional_map().columns()}}) {
    SM_RETURN_IF_ERROR(CheckLimit(field, size, config.max_basis_size, "--max-basis-size"));
    basis_size = std::max<size_t>(basis_size, size);
  }
  return basis_size;
}

v1::Progress ProgressOf(const RoundReport& report) {
  v1::Progress progress;
  progress.set_stage(v1::STAGE_REFINE);
  progress.set_fraction(static_cast<double>(report.round) /
                        static_cast<double>(report.round_count));
  v1::Round& round = *progress.mutable_round();
  round.set_number(report.round);
  round.set_count(report.round_count);
  round.set_basis_size(report.basis_size);
  round.set_gamma(report.gamma);
  round.set_dirichlet_energy(report.dirichlet_energy);
  round.set_spectral_energy(report.spectral_energy);
  round.set_changed_matches(report.changed_matches);
  return progress;
}

v1::Progress FitProgressOf(const FitReport& report) {
  v1::Progress progress = ProgressOf({.round = report.round,
                                      .round_count = report.round_count,
                                      .changed_matches = report.changed_matches});
  progress.set_stage(v1::STAGE_FIT);
  return progress;
}

v1::Stage ProtoStage(Stage stage) {
  constexpr std::array kStages = {v1::STAGE_START, v1::STAGE_REFINE, v1::STAGE_FIT,
                                  v1::STAGE_FINISH};
  return kStages[static_cast<size_t>(stage)];
}

// What the result itself has beside a map.
void AddColumns(const MatchResult& result, size_t side, size_t begin, size_t end,
                v1::MapChunk& chunk) {
  if (const std::vector<float>& confidence = result.confidence[side]; !confidence.empty())
    chunk.mutable_confidence()->Add(confidence.begin() + begin, confidence.begin() + end);
  if (const std::vector<bool>& matched = result.matched[side]; !matched.empty())
    chunk.mutable_matched()->Add(matched.begin() + begin, matched.begin() + end);
  for (size_t i = begin; i < end && side == kSource && !result.positions.empty(); ++i)
    chunk.mutable_positions()->Add(result.positions[i].begin(), result.positions[i].end());
}

Status SendMap(Call& call, RefineWriter& writer, const MatchResult& result, size_t runner_up,
               size_t side) {
  const PointMap& map =
      runner_up == 0 ? result.maps[side] : result.runner_ups[runner_up - 1].maps[side];
  const size_t entries = kChunkEntries / (result.positions.empty() ? 1 : 2);
  for (size_t begin = 0; begin < map.size(); begin += entries) {
    const size_t end = std::min(map.size(), begin + entries);
    v1::RefineMapResponse response;
    v1::MapChunk& chunk = *response.mutable_map_chunk();
    chunk.set_direction(DirectionLeaving(side));
    chunk.set_first_vertex(begin);
    *chunk.mutable_map() = ToProto(map, begin, end);
    chunk.set_runner_up(runner_up);
    if (runner_up == 0) AddColumns(result, side, begin, end, chunk);
    SM_RETURN_IF_ERROR(call.Send(writer, response));
  }
  if (runner_up > 0 || result.functional_maps[side].size() == 0) return OkStatus();
  v1::RefineMapResponse response;
  response.mutable_functional_map()->set_direction(DirectionLeaving(side));
  *response.mutable_functional_map()->mutable_map() = ToProto(result.functional_maps[side]);
  return call.Send(writer, response);
}

v1::RefineSummary SummaryOf(const PairJob& job, const MatchPlan& plan, const MatchResult& result) {
  v1::RefineSummary summary;
  *summary.mutable_options() = ToProto(plan.options);
  for (const Warning& warning : result.warnings) {
    v1::Warning& out = *summary.add_warnings();
    out.set_kind(static_cast<v1::WarningKind>(static_cast<int>(warning.kind) + 1));
    out.set_message(warning.message);
    out.mutable_landmarks()->Add(warning.landmarks.begin(), warning.landmarks.end());
  }
  summary.set_source_proxy_vertices(result.proxy_vertices[kSource]);
  summary.set_target_proxy_vertices(result.proxy_vertices[kTarget]);
  const auto hull_vertices = [&](size_t side) {
    return plan.meshes[side]->hull.has_value() ? plan.meshes[side]->surface.size() : 0;
  };
  summary.set_source_hull_vertices(hull_vertices(kSource));
  summary.set_target_hull_vertices(hull_vertices(kTarget));
  if (result.margin.has_value()) summary.set_margin(*result.margin);
  if (!result.implied_landmarks.empty())
    *summary.mutable_implied_landmarks() = ToProto(result.implied_landmarks);
  for (const RunnerUp& runner_up : result.runner_ups) {
    v1::RunnerUp& out = *summary.add_runner_ups();
    out.set_margin(runner_up.margin);
    *out.mutable_implied_landmarks() = ToProto(runner_up.implied_landmarks);
  }
  *summary.mutable_cache() = job.CacheUse();
  for (const v1::StageTime& time : job.StageTimes()) *summary.add_stage_times() = time;
  return summary;
}

}  // namespace

Status HandleRefineMap(Call& call, const v1::RefineMapRequest& request, RefineWriter& writer) {
  PairJob job(call, request.source_id(), request.target_id(), [&](const v1::Progress& progress) {
    v1::RefineMapResponse response;
    *response.mutable_progress() = progress;
    return call.Send(writer, response);
  });
  SM_ASSIGN_OR_RETURN(MatchRequest match_request, MatchRequestOf(call.backend().config, request));
  const RefineOptions& options = match_request.options;
  call.Note("method", std::string(NameOf(options.method)));
  SM_ASSIGN_OR_RETURN(const size_t basis_size,
                      CheckedBasisSize(call.backend().config, request, options));
  const auto estimate = [&](size_t vertices, size_t triangles) {
    const size_t runner_ups = std::min<size_t>(request.runner_up_count(), kMaxRunnerUps);
    return MatchBytes(vertices, triangles, options, basis_size) + 20 * vertices * runner_ups +
           (request.has_fit() ? FitBytes(vertices, triangles, options) : 0);
  };
  SM_ASSIGN_OR_RETURN(const MeshPair meshes,
                      job.Begin(request, {request.source_hull(), request.target_hull()}, estimate));
  std::shared_ptr<const Mesh> source;
  if (request.fit().return_positions()) {
    SM_ASSIGN_OR_RETURN(source, call.backend().meshes->Load(request.source_id()));
    match_request.outputs.positions_of = source.get();
  }
  SM_ASSIGN_OR_RETURN(const MatchPlan plan, PlanMatch(meshes, match_request));

  const MatchObserver observer{
      .on_stage = [&](Stage stage, double share) { return job.Report(ProtoStage(stage), share); },
      .on_round = [&](const RoundReport& report) { return job.Report(ProgressOf(report)); },
      .on_fit_round = [&](const FitReport& report) { return job.Report(FitProgressOf(report)); },
      .stop = call.stop()};
  SM_ASSIGN_OR_RETURN(const MatchResult result, Match(plan, job.caches(), observer));

  for (size_t runner_up = 0; runner_up <= result.runner_ups.size(); ++runner_up) {
    for (const size_t side : {kSource, kTarget})
      SM_RETURN_IF_ERROR(SendMap(call, writer, result, runner_up, side));
  }
  call.Note("warnings", result.warnings.size());
  call.Note("cache_misses", size_t{job.CacheUse().misses()});
  v1::RefineMapResponse response;
  *response.mutable_summary() = SummaryOf(job, plan, result);
  response.mutable_summary()->set_elapsed_seconds(call.ElapsedSeconds());
  return call.Send(writer, response);
}

}  // namespace smoothmap::server
