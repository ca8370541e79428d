#include "server/rpc/mesh_lease.h"

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/mesh/mesh_id.h"

namespace smoothmap::server {

Status CheckMeshId(std::string_view field, const std::string& id) {
  if (IsMeshId(id)) return OkStatus();
  return Error(id.empty() ? absl::StatusCode::kInvalidArgument : absl::StatusCode::kNotFound,
               "{} is {}, must be the 64 lower-case hex digits that UploadMesh returned", field,
               Quoted(id));
}

StatusOr<MeshReport> MeshLease::Describe(std::string_view field) const {
  SM_RETURN_IF_ERROR(CheckMeshId(field, id_));
  StatusOr<MeshReport> report = call_.backend().meshes->Describe(id_);
  SM_RETURN_IF_ERROR(At(field, report.status()));
  return report;
}

StatusOr<const RepairedMesh*> MeshLease::Repaired(Components keep, const Mesh* unstored) {
  const auto repair = [&]() -> StatusOr<Artifact> {
    std::shared_ptr<const Mesh> stored;
    if (unstored == nullptr) {
      SM_ASSIGN_OR_RETURN(stored, call_.backend().meshes->Load(id_));
    }
    return Artifact::From(Repair(unstored != nullptr ? *unstored : *stored, keep, call_.stop()));
  };
  SM_ASSIGN_OR_RETURN(
      const void* value,
      Get({ArtifactKind::kGeometry, keep == Components::kAll ? "whole" : "repaired"}, repair));
  return static_cast<const RepairedMesh*>(value);
}

StatusOr<const void*> MeshLease::Get(const ArtifactKey& key,
                                     absl::FunctionRef<StatusOr<Artifact>()> compute) {
  {
    const std::scoped_lock lock(mutex_);
    if (const auto held = held_.find(key.name); held != held_.end())
      return held->second.value.get();
  }
  bool missed = false;
  const auto compute_isolated = [&] {
    missed = true;
    StatusOr<Artifact> computed;
    RunIsolated([&] { computed = compute(); });
    return computed;
  };
  SM_ASSIGN_OR_RETURN(
      const Artifact artifact,
      call_.backend().cache.Get(id_ + "." + key.name, compute_isolated, call_.stop()));
  const std::scoped_lock lock(mutex_);
  const auto [held, is_new] = held_.emplace(key.name, artifact);
  if (missed) {
    use_.set_misses(use_.misses() + 1);
    use_.set_bases_computed(use_.bases_computed() +
                            (key.kind == ArtifactKind::kEigenbasis ? 1 : 0));
    use_.set_factors_computed(use_.factors_computed() +
                              (key.kind == ArtifactKind::kFactor ? 1 : 0));
  } else if (is_new) {
    use_.set_hits(use_.hits() + 1);
  }
  return held->second.value.get();
}

void MeshLease::AddUseTo(v1::CacheUse& total) const {
  const std::scoped_lock lock(mutex_);
  total.set_hits(total.hits() + use_.hits());
  total.set_misses(total.misses() + use_.misses());
  total.set_bases_computed(total.bases_computed() + use_.bases_computed());
  total.set_factors_computed(total.factors_computed() + use_.factors_computed());
}

}  // namespace smoothmap::server
