#pragma once

#include <optional>
#include <vector>

#include "core/surface/repair/renumber.h"
#include "server/rpc/solved_mesh.h"
#include "server/rpc/stages.h"
#include "smoothmap/v1/mesh.pb.h"

namespace smoothmap::server {

// Two leased meshes, and the surfaces that they are solved on.
class PairJob {
 public:
  // The meshes are the store's, unless they are given.
  PairJob(Call& call, Stages& stages, const Both<std::string>& ids,
          const Both<const Mesh*>& unstored = {})
      : call_(call),
        stages_(stages),
        leases_{std::make_shared<MeshLease>(call, ids[kSource], unstored[kSource]),
                std::make_shared<MeshLease>(call, ids[kTarget], unstored[kTarget])} {}

  // Checks the ids, waits for a worker and for the memory that `estimate` gives for each mesh, and
  // fetches the surfaces.
  StatusOr<MeshPair> Begin(const google::protobuf::Message& request, const Both<v1::HullUse>& hulls,
                           SurfaceEstimate estimate);
  // For a caller that was admitted with unstored meshes. `reserve` hears the bytes that both need.
  StatusOr<MeshPair> Continue(const Both<v1::HullUse>& hulls, SurfaceEstimate estimate,
                              absl::FunctionRef<Status(size_t)> reserve);

  Both<ArtifactCache*> caches() { return {leases_[kSource].get(), leases_[kTarget].get()}; }
  const Both<std::shared_ptr<MeshLease>>& leases() const { return leases_; }
  v1::CacheUse CacheUse() const;

 private:
  Status Choose(const Both<v1::HullUse>& hulls);
  size_t Bytes(SurfaceEstimate estimate) const;
  StatusOr<MeshPair> Fetch(SurfaceEstimate estimate, absl::FunctionRef<Status(size_t)> reserve);

  Call& call_;
  Stages& stages_;
  std::optional<Ticket> ticket_;  // outlasts the leases
  Both<std::shared_ptr<MeshLease>> leases_;
  std::vector<SolvedMesh> solved_;
};

}  // namespace smoothmap::server
