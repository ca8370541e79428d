#include "server/rpc/match_job.h"

#include <algorithm>

#include "core/base/limits.h"
#include "core/match/memory_estimate.h"
#include "server/rpc/convert.h"

namespace smoothmap::server {
namespace {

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
  request.keep_fused = given.keep_fused();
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

v1::RefineSummary SummaryOf(const MatchPlan& plan, const MatchResult& result) {
  v1::RefineSummary summary;
  *summary.mutable_options() = ToProto(plan.options);
  for (const Warning& warning : result.warnings) {
    v1::Warning& out = *summary.add_warnings();
    out.set_kind(static_cast<v1::WarningKind>(static_cast<int>(warning.kind) + 1));
    out.set_message(warning.message);
    out.mutable_landmarks()->Add(warning.landmarks.begin(), warning.landmarks.end());
    const auto& [source, target] = warning.vertices;
    out.mutable_source_vertices()->Add(source.begin(), source.end());
    out.mutable_target_vertices()->Add(target.begin(), target.end());
  }
  summary.set_source_proxy_vertices(result.proxy_vertices[kSource]);
  summary.set_target_proxy_vertices(result.proxy_vertices[kTarget]);
  const auto hull_vertices = [&](size_t side) {
    return plan.meshes[side]->hull.has_value() ? plan.meshes[side]->surface.size() : 0;
  };
  summary.set_source_hull_vertices(hull_vertices(kSource));
  summary.set_target_hull_vertices(hull_vertices(kTarget));
  summary.mutable_source_glue()->Add(result.glue[kSource].begin(), result.glue[kSource].end());
  summary.mutable_target_glue()->Add(result.glue[kTarget].begin(), result.glue[kTarget].end());
  if (result.margin.has_value()) summary.set_margin(*result.margin);
  if (!result.implied_landmarks.empty())
    *summary.mutable_implied_landmarks() = ToProto(result.implied_landmarks);
  for (const RunnerUp& runner_up : result.runner_ups) {
    v1::RunnerUp& out = *summary.add_runner_ups();
    out.set_margin(runner_up.margin);
    *out.mutable_implied_landmarks() = ToProto(runner_up.implied_landmarks);
  }
  return summary;
}

}  // namespace

StatusOr<MatchJob> MatchJob::Of(Call& call, const v1::RefineMapRequest& request) {
  MatchJob job(call);
  const Config& config = call.backend().config;
  SM_ASSIGN_OR_RETURN(job.request_, MatchRequestOf(config, request));
  call.Note("method", std::string(NameOf(job.request_.options.method)));
  SM_ASSIGN_OR_RETURN(job.basis_size_, CheckedBasisSize(config, request, job.request_.options));
  return job;
}

size_t MatchJob::operator()(size_t vertices, size_t triangles) const {
  const size_t runner_ups = std::min(request_.outputs.runner_ups, kMaxRunnerUps);
  return MatchBytes(vertices, triangles, request_.options, basis_size_) +
         20 * vertices * runner_ups +
         (request_.fit.has_value() ? FitBytes(vertices, triangles, request_.options) : 0);
}

StatusOr<MatchResult> MatchJob::Run(PairJob& pair, const MeshPair& meshes, const Mesh* source,
                                    Stages& stages) {
  request_.outputs.positions_of = source;
  SM_ASSIGN_OR_RETURN(const MatchPlan plan, PlanMatch(meshes, request_));
  const MatchObserver observer{
      .on_stage = [&](Stage stage,
                      double share) { return stages.Report(ProtoStage(stage), share); },
      .on_round = [&](const RoundReport& report) { return stages.Report(ProgressOf(report)); },
      .on_fit_round = [&](const FitReport& report) { return stages.Report(FitProgressOf(report)); },
      .stop = call_->stop()};
  SM_ASSIGN_OR_RETURN(MatchResult result, Match(plan, pair.caches(), observer));
  summary_ = SummaryOf(plan, result);
  *summary_.mutable_cache() = pair.CacheUse();
  call_->Note("warnings", result.warnings.size());
  call_->Note("cache_misses", size_t{summary_.cache().misses()});
  return result;
}

v1::RefineSummary MatchJob::Summary(const Stages& stages) const {
  v1::RefineSummary summary = summary_;
  for (const v1::StageTime& time : stages.Times()) *summary.add_stage_times() = time;
  summary.set_elapsed_seconds(call_->ElapsedSeconds());
  return summary;
}

}  // namespace smoothmap::server
