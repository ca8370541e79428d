#pragma once

#include <map>
#include <mutex>
#include <string>

#include "core/surface/hull/mesh_cache.h"
#include "server/rpc/call.h"
#include "smoothmap/v1/progress.pb.h"

namespace smoothmap::server {

// One call's hold on one mesh. Whatever it fetches from the cache stays alive until it ends.
class MeshLease final : public MeshCache {
 public:
  // The mesh is the store's, unless it is given.
  MeshLease(Call& call, std::string id, const Mesh* unstored = nullptr)
      : call_(call), id_(std::move(id)), unstored_(unstored) {}

  // Finds what the store would know of an unstored mesh, which takes its repair.
  Status Inspect();
  // Checks that the mesh is stored or inspected; errors name the id as `field`.
  StatusOr<MeshReport> Describe(std::string_view field) const;

  StatusOr<std::shared_ptr<const Mesh>> Given() const override;
  const StopCheck& stop() const override { return call_.stop(); }
  StatusOr<const void*> Get(const ArtifactKey& key,
                            absl::FunctionRef<StatusOr<Artifact>()> compute) override;

  // Lets go of all that a match has fetched, but for the surfaces.
  void KeepOnlySurfaces();

  void AddUseTo(v1::CacheUse& total) const;

 private:
  // After a miss: from the disk if it is there, and else computed.
  StatusOr<Artifact> Produce(const ArtifactKey& key,
                             absl::FunctionRef<StatusOr<Artifact>()> compute);

  Call& call_;
  const std::string id_;
  const Mesh* const unstored_;
  std::optional<MeshReport> inspected_;
  mutable std::mutex mutex_;  // guards all below
  std::map<std::string, std::pair<ArtifactKind, Artifact>> held_;
  v1::CacheUse use_;
};

// INVALID_ARGUMENT if empty, or else NOT_FOUND if no mesh can have this id.
Status CheckMeshId(std::string_view field, const std::string& id);

}  // namespace smoothmap::server
