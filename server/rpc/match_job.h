#pragma once

#include "core/match/match.h"
#include "server/rpc/pair_job.h"
#include "smoothmap/v1/refine.pb.h"

namespace smoothmap::server {

// A RefineMapRequest that has been held against the server's limits, and its run.
class MatchJob {
 public:
  static StatusOr<MatchJob> Of(Call& call, const v1::RefineMapRequest& request);

  // Its SurfaceEstimate.
  size_t operator()(size_t vertices, size_t triangles) const;

  // `source` is given if the fitted positions are wanted.
  StatusOr<MatchResult> Run(PairJob& pair, const MeshPair& meshes, const Mesh* source,
                            Stages& stages);
  // After Run, with the times until now.
  v1::RefineSummary Summary(const Stages& stages) const;

 private:
  explicit MatchJob(Call& call) : call_(&call) {}

  Call* call_;
  MatchRequest request_;
  size_t basis_size_ = 0;
  v1::RefineSummary summary_;
};

}  // namespace smoothmap::server
