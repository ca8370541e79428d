#include "tests/support/local_core.h"

namespace smoothmap::test {

StatusOr<const void*> LocalCache::Get(const ArtifactKey& key,
                                      absl::FunctionRef<StatusOr<Artifact>()> compute) {
  std::unique_lock lock(mutex_);
  if (!artifacts_.contains(key.name)) {
    lock.unlock();
    SM_ASSIGN_OR_RETURN(const Artifact artifact, compute());
    lock.lock();
    artifacts_.emplace(key.name, artifact);
  }
  return artifacts_[key.name].value.get();
}

MatchRequest LocalPair::Request(Method method) const {
  MatchRequest request;
  request.options = RefineOptions::Preset(method);
  request.landmarks = pair_.landmarks;
  return request;
}

MatchResult LocalPair::Run(const MatchRequest& request, const MatchObserver& observer) {
  return Must(
      Match(Must(PlanMatch(meshes(), request)), {&source_.cache, &target_.cache}, observer));
}

Scores LocalPair::Score(const Both<PointMap>& maps) const {
  Evaluation evaluation;
  evaluation.surfaces = {&source_.surface(), &target_.surface()};
  evaluation.truth = Must(ImportPairs(pair_.truth, meshes(), "truth"));
  for (const size_t side : {kSource, kTarget}) {
    evaluation.maps[side] = Must(ImportMap(maps[side], meshes(), side, "map"));
  }
  Scores scores;
  for (const auto& metrics : Must(Evaluate(evaluation, [](double) { return OkStatus(); }, {}))) {
    scores.accuracy += metrics->accuracy->mean / 2;
    scores.bijectivity += metrics->bijectivity->mean / 2;
    scores.smoothness += metrics->distortion.smoothness / 2;
    scores.coverage += metrics->coverage / 2;
  }
  return scores;
}

}  // namespace smoothmap::test
