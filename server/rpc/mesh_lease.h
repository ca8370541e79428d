#pragma once

#include <map>
#include <mutex>
#include <string>

#include "core/surface/hull/prepare.h"
#include "server/rpc/call.h"
#include "smoothmap/v1/progress.pb.h"

namespace smoothmap::server {

// One call's hold on one mesh. Whatever it fetches from the cache stays alive until it ends.
class MeshLease final : public ArtifactCache {
 public:
  // The mesh is the store's, unless it is given.
  MeshLease(Call& call, std::string id, const Mesh* unstored = nullptr)
      : call_(call), id_(std::move(id)), unstored_(unstored) {}

  // Finds what the store would know of an unstored mesh, which takes its repair.
  Status Inspect();
  // Checks that the mesh is stored or inspected; errors name the id as `field`.
  StatusOr<MeshReport> Describe(std::string_view field) const;

  StatusOr<const RepairedMesh*> Repaired(Components keep = Components::kLargest);
  StatusOr<const RepairedMesh*> FromParts(HullUse use);

  StatusOr<const void*> Get(const ArtifactKey& key,
                            absl::FunctionRef<StatusOr<Artifact>()> compute) override;

  void AddUseTo(v1::CacheUse& total) const;

 private:
  StatusOr<const RepairedMesh*> Derived(
      const std::string& name, absl::FunctionRef<StatusOr<RepairedMesh>(const Mesh&)> derive);
  // After a miss: from the disk if it is there, and else computed.
  StatusOr<Artifact> Produce(const ArtifactKey& key,
                             absl::FunctionRef<StatusOr<Artifact>()> compute);

  Call& call_;
  const std::string id_;
  const Mesh* const unstored_;
  std::optional<MeshReport> inspected_;
  mutable std::mutex mutex_;  // guards all below
  std::map<std::string, Artifact> held_;
  v1::CacheUse use_;
};

// INVALID_ARGUMENT if empty, or else NOT_FOUND if no mesh can have this id.
Status CheckMeshId(std::string_view field, const std::string& id);

}  // namespace smoothmap::server
