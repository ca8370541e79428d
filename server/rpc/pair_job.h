#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/repair/renumber.h"
#include "server/rpc/solved_mesh.h"
#include "smoothmap/v1/mesh.pb.h"

namespace smoothmap::server {

// What RefineMap and EvaluateMap have in common: admission, two leased meshes, and timed stages.
class PairJob {
 public:
  using ProgressSink = std::function<Status(const v1::Progress&)>;

  PairJob(Call& call, const std::string& source_id, const std::string& target_id, ProgressSink sink)
      : call_(call),
        leases_{MeshLease(call, source_id), MeshLease(call, target_id)},
        sink_(std::move(sink)) {}

  // Checks the ids, waits for a worker and for the memory that `estimate` gives for each mesh, and
  // fetches the surfaces that they are solved on.
  StatusOr<MeshPair> Begin(const google::protobuf::Message& request, const Both<v1::HullUse>& hulls,
                           SurfaceEstimate estimate);
  Both<ArtifactCache*> caches() { return {&leases_[kSource], &leases_[kTarget]}; }

  // Stamps and sends `progress`; a new stage ends the one before.
  Status Report(v1::Progress progress);
  Status Report(v1::Stage stage, double fraction = 0);

  std::vector<v1::StageTime> StageTimes() const;
  v1::CacheUse CacheUse() const;

 private:
  Call& call_;
  std::optional<Ticket> ticket_;  // outlasts the leases
  Both<MeshLease> leases_;
  ProgressSink sink_;
  std::vector<std::pair<v1::Stage, double>> stage_starts_;
};

}  // namespace smoothmap::server
