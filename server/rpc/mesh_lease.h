#pragma once

#include <map>
#include <mutex>
#include <string>

#include "core/hull/prepare.h"
#include "server/rpc/call.h"
#include "smoothmap/v1/progress.pb.h"

namespace smoothmap::server {

// One call's hold on one mesh. Whatever it fetches from the cache stays alive until it ends.
class MeshLease final : public ArtifactCache {
 public:
  MeshLease(Call& call, std::string id) : call_(call), id_(std::move(id)) {}

  // Checks that the mesh is stored; errors name the id as `field`.
  StatusOr<MeshReport> Describe(std::string_view field) const;

  // From the stored mesh, or from `unstored` if that is given.
  StatusOr<const RepairedMesh*> Repaired(Components keep = Components::kLargest,
                                         const Mesh* unstored = nullptr);
  StatusOr<const RepairedMesh*> FromParts(HullUse use, const Mesh* unstored = nullptr);

  StatusOr<const void*> Get(const ArtifactKey& key,
                            absl::FunctionRef<StatusOr<Artifact>()> compute) override;

  void AddUseTo(v1::CacheUse& total) const;

 private:
  StatusOr<const RepairedMesh*> Derived(
      const std::string& name, const Mesh* unstored,
      absl::FunctionRef<StatusOr<RepairedMesh>(const Mesh&)> derive);
  // After a miss: from the disk if it is there, and else computed.
  StatusOr<Artifact> Produce(const ArtifactKey& key,
                             absl::FunctionRef<StatusOr<Artifact>()> compute);

  Call& call_;
  const std::string id_;
  mutable std::mutex mutex_;  // guards all below
  std::map<std::string, Artifact> held_;
  v1::CacheUse use_;
};

// INVALID_ARGUMENT if empty, or else NOT_FOUND if no mesh can have this id.
Status CheckMeshId(std::string_view field, const std::string& id);

}  // namespace smoothmap::server
