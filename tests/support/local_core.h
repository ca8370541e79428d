// The core without a server. These throw on an error, which fails the test with its message.
#pragma once

#include <algorithm>
#include <map>
#include <mutex>
#include <stdexcept>

#include "core/judge/metrics/evaluate.h"
#include "core/match/match.h"
#include "examples/creatures/creatures.h"

namespace smoothmap::test {

inline void Must(const Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

template <typename T>
T Must(StatusOr<T> result) {
  Must(result.status());
  return *std::move(result);
}

class LocalCache final : public ArtifactCache {
 public:
  StatusOr<const void*> Get(const ArtifactKey& key,
                            absl::FunctionRef<StatusOr<Artifact>()> compute) override;

 private:
  std::mutex mutex_;
  std::map<std::string, Artifact> artifacts_;
};

struct LocalMesh {
  explicit LocalMesh(const Mesh& mesh, Components keep = Components::kLargest)
      : repaired(Must(Repair(mesh, keep))), shape(repaired.surface, cache, {}) {}

  const Surface& surface() const { return repaired.surface; }
  Side AsSide(size_t basis_size) const { return {shape, Must(shape.Basis(basis_size)), {}}; }

  RepairedMesh repaired;
  LocalCache cache;
  Shape shape;
};

inline bool WarnsOf(const MatchResult& result, Warning::Kind kind, std::string_view words) {
  return std::ranges::any_of(result.warnings, [&](const Warning& warning) {
    return warning.kind == kind && warning.message.find(words) != std::string::npos;
  });
}

// Means of both directions.
struct Scores {
  double accuracy = 0;
  double bijectivity = 0;
  double smoothness = 0;
  double coverage = 0;
};

class LocalPair {
 public:
  explicit LocalPair(const CreaturePair& pair)
      : pair_(pair), source_(pair.meshes[kSource]), target_(pair.meshes[kTarget]) {}

  MeshPair meshes() const { return {&source_.repaired, &target_.repaired}; }

  // From the pair's landmarks.
  MatchRequest Request(Method method = Method::kOriented) const;
  MatchResult Run(const MatchRequest& request, const MatchObserver& observer = {});
  Scores Score(const Both<PointMap>& maps) const;
  Scores Score(const MatchRequest& request) { return Score(Run(request).maps); }

 private:
  CreaturePair pair_;
  LocalMesh source_;
  LocalMesh target_;
};

}  // namespace smoothmap::test
