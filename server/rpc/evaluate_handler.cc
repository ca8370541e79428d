#include <algorithm>
#include <cmath>

#include "core/judge/metrics/evaluate.h"
#include "core/match/memory_estimate.h"
#include "server/rpc/convert.h"
#include "server/rpc/handlers.h"
#include "server/rpc/pair_job.h"

namespace smoothmap::server {
namespace {

using EvaluateWriter = grpc::ServerWriter<v1::EvaluateMapResponse>;

Status CheckTruthIsThere(const v1::EvaluateMapRequest& request) {
  if (request.truth().source_size() > 0) return OkStatus();
  if (!request.return_error_curve() && !request.return_vertex_errors()) return OkStatus();
  return InvalidArgument(
      "truth has 0 pairs, but the error curve and vertex errors need at least 1");
}

StatusOr<Evaluation> EvaluationOf(const v1::EvaluateMapRequest& request, const MeshPair& meshes) {
  Evaluation evaluation;
  evaluation.surfaces = {&meshes[kSource]->surface, &meshes[kTarget]->surface};
  SM_ASSIGN_OR_RETURN(const auto maps, FromProto(request.maps(), "maps"));
  for (const size_t side : {kSource, kTarget}) {
    if (!maps[side].has_value()) continue;
    SM_ASSIGN_OR_RETURN(
        evaluation.maps[side],
        ImportMap(*maps[side], meshes, side, fmt::format("maps.{}", kDirectionNames[side])));
  }
  SM_ASSIGN_OR_RETURN(const auto truth, FromProto(request.truth(), "truth"));
  SM_ASSIGN_OR_RETURN(evaluation.truth, ImportPairs(truth, meshes, "truth"));
  if (request.has_samples()) evaluation.samples = request.samples();
  evaluation.every_true_pair = request.return_vertex_errors();
  return evaluation;
}

v1::Sampling SamplingOf(size_t samples, double standard_error) {
  v1::Sampling sampling;
  sampling.set_samples(samples);
  sampling.set_standard_error(standard_error);
  return sampling;
}

v1::Metrics MetricsOf(const MapMetrics& metrics, bool with_curve) {
  v1::Metrics out;
  if (const auto& accuracy = metrics.accuracy; accuracy.has_value()) {
    out.set_accuracy(accuracy->mean);
    if (accuracy->samples > 0) {
      *out.mutable_accuracy_sampling() = SamplingOf(accuracy->samples, accuracy->standard_error);
    }
    for (const CurvePoint& point :
         with_curve ? CumulativeCurve(accuracy->distances) : std::vector<CurvePoint>()) {
      v1::CurvePoint& added = *out.add_error_curve();
      added.set_error(point.error);
      added.set_percent(point.percent);
    }
  }
  if (const auto& drift = metrics.bijectivity; drift.has_value()) {
    out.set_bijectivity(drift->mean);
    if (drift->samples > 0) {
      *out.mutable_bijectivity_sampling() = SamplingOf(drift->samples, drift->standard_error);
    }
  }
  out.set_smoothness(metrics.distortion.smoothness);
  out.set_coverage(metrics.coverage);
  out.set_conformal_distortion(metrics.distortion.conformal);
  out.set_collapsed_faces(metrics.distortion.collapsed);
  out.set_flipped_faces(metrics.distortion.flipped);
  return out;
}

v1::Sampling MeanSampling(const v1::Sampling& a, const v1::Sampling& b) {
  return SamplingOf(a.samples() + b.samples(),
                    std::hypot(a.standard_error(), b.standard_error()) / 2);
}

v1::Metrics MeanOf(const v1::Metrics& a, const v1::Metrics& b) {
  v1::Metrics mean = a;
  if (a.has_accuracy()) mean.set_accuracy((a.accuracy() + b.accuracy()) / 2);
  if (a.has_bijectivity()) mean.set_bijectivity((a.bijectivity() + b.bijectivity()) / 2);
  mean.set_smoothness((a.smoothness() + b.smoothness()) / 2);
  mean.set_coverage((a.coverage() + b.coverage()) / 2);
  mean.set_conformal_distortion((a.conformal_distortion() + b.conformal_distortion()) / 2);
  mean.set_collapsed_faces((a.collapsed_faces() + b.collapsed_faces()) / 2);
  mean.set_flipped_faces((a.flipped_faces() + b.flipped_faces()) / 2);
  if (a.has_accuracy_sampling() || b.has_accuracy_sampling()) {
    *mean.mutable_accuracy_sampling() = MeanSampling(a.accuracy_sampling(), b.accuracy_sampling());
  }
  if (a.has_bijectivity_sampling() || b.has_bijectivity_sampling()) {
    *mean.mutable_bijectivity_sampling() =
        MeanSampling(a.bijectivity_sampling(), b.bijectivity_sampling());
  }
  for (int i = 0; i < a.error_curve_size(); ++i) {
    mean.mutable_error_curve(i)->set_percent(
        (a.error_curve(i).percent() + b.error_curve(i).percent()) / 2);
  }
  return mean;
}

Status SendErrors(Call& call, EvaluateWriter& writer, std::span<const double> errors, size_t side) {
  for (size_t begin = 0; begin < errors.size(); begin += kChunkEntries) {
    v1::EvaluateMapResponse response;
    v1::ErrorChunk& chunk = *response.mutable_error_chunk();
    chunk.set_direction(DirectionLeaving(side));
    chunk.set_first_pair(begin);
    for (const double error :
         errors.subspan(begin, std::min(kChunkEntries, errors.size() - begin))) {
      chunk.add_errors(static_cast<float>(error));
    }
    SM_RETURN_IF_ERROR(call.Send(writer, response));
  }
  return OkStatus();
}

}  // namespace

Status HandleEvaluateMap(Call& call, const v1::EvaluateMapRequest& request,
                         EvaluateWriter& writer) {
  Stages stages = Stages::To<v1::EvaluateMapResponse>(call, writer);
  PairJob job(call, stages, {request.source_id(), request.target_id()});
  SM_RETURN_IF_ERROR(CheckTruthIsThere(request));
  const auto estimate = [&](size_t vertices, size_t triangles) {
    return EvaluateBytes(vertices, triangles, call.backend().resources.threads);
  };
  SM_ASSIGN_OR_RETURN(const MeshPair meshes,
                      job.Begin(request, {request.source_hull(), request.target_hull()}, estimate));
  SM_ASSIGN_OR_RETURN(const Evaluation evaluation, EvaluationOf(request, meshes));
  const auto on_progress = [&](double share) { return stages.Report(v1::STAGE_MEASURE, share); };
  SM_ASSIGN_OR_RETURN(const auto metrics, Evaluate(evaluation, on_progress, call.stop()));

  v1::EvaluateMapResponse response;
  v1::EvaluateSummary& summary = *response.mutable_summary();
  for (const size_t side : {kSource, kTarget}) {
    if (!metrics[side].has_value()) continue;
    v1::Metrics& out = side == kSource ? *summary.mutable_forward() : *summary.mutable_reverse();
    out = MetricsOf(*metrics[side], request.return_error_curve());
    *summary.mutable_mean() = summary.has_mean() ? MeanOf(summary.mean(), out) : out;
    if (request.return_vertex_errors()) {
      SM_RETURN_IF_ERROR(SendErrors(call, writer, metrics[side]->accuracy->distances, side));
    }
  }
  summary.set_elapsed_seconds(call.ElapsedSeconds());
  return call.Send(writer, response);
}

}  // namespace smoothmap::server
