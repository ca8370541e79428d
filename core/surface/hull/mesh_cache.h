// One mesh with the surfaces that are made of it, each made once for all who ask.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "core/base/artifact_cache.h"
#include "core/surface/hull/prepare.h"

namespace smoothmap {

// The pointers that it hands out live as long as it does.
class MeshCache : public ArtifactCache {
 public:
  virtual StatusOr<std::shared_ptr<const Mesh>> Given() const = 0;
  virtual const StopCheck& stop() const = 0;

  // What Repair, PrepareFromParts and Prepare give.
  StatusOr<const RepairedMesh*> Repaired(Components keep = Components::kLargest);
  StatusOr<const RepairedMesh*> FromParts(HullUse use);
  StatusOr<const RepairedMesh*> Prepared(HullUse use);
};

// For a job that runs outside a server.
class LocalMeshCache final : public MeshCache {
 public:
  // What someone else has made of the mesh under this name, if anything.
  using Lookup = std::function<std::optional<Artifact>(const std::string& name)>;

  // `mesh` must outlive it.
  explicit LocalMeshCache(const Mesh& mesh, StopCheck stop = {}, Lookup lookup = {})
      : mesh_(mesh), stop_(std::move(stop)), lookup_(std::move(lookup)) {}

  StatusOr<std::shared_ptr<const Mesh>> Given() const override { return Borrowed(mesh_); }
  const StopCheck& stop() const override { return stop_; }
  StatusOr<const void*> Get(const ArtifactKey& key,
                            absl::FunctionRef<StatusOr<Artifact>()> compute) override;

 private:
  const Mesh& mesh_;
  const StopCheck stop_;
  const Lookup lookup_;
  std::mutex mutex_;  // guards held_
  std::map<std::string, Artifact> held_;
};

}  // namespace smoothmap
