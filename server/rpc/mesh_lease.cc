#include "server/rpc/mesh_lease.h"

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/surface/mesh/mesh_id.h"

namespace smoothmap::server {

Status CheckMeshId(std::string_view field, const std::string& id) {
  if (IsMeshId(id)) return OkStatus();
  return Error(id.empty() ? absl::StatusCode::kInvalidArgument : absl::StatusCode::kNotFound,
               "{} is {}, must be the 64 lower-case hex digits that UploadMesh returned", field,
               Quoted(id));
}

Status MeshLease::Inspect() {
  inspected_ = MeshReport{.vertices = unstored_->vertex_count()};
  if (unstored_->triangles.empty()) return OkStatus();
  SM_ASSIGN_OR_RETURN(const RepairedMesh* repaired, Repaired());
  inspected_ = repaired->report;
  return OkStatus();
}

StatusOr<MeshReport> MeshLease::Describe(std::string_view field) const {
  SM_RETURN_IF_ERROR(CheckMeshId(field, id_));
  call_.Note(std::string(field), id_);
  if (inspected_.has_value()) return *inspected_;
  StatusOr<MeshReport> report = call_.backend().meshes->Describe(id_);
  SM_RETURN_IF_ERROR(At(field, report.status()));
  return report;
}

StatusOr<const RepairedMesh*> MeshLease::Derived(
    const std::string& name, absl::FunctionRef<StatusOr<RepairedMesh>(const Mesh&)> derive) {
  const auto compute = [&]() -> StatusOr<Artifact> {
    std::shared_ptr<const Mesh> stored;
    if (unstored_ == nullptr) {
      SM_ASSIGN_OR_RETURN(stored, call_.backend().meshes->Load(id_));
    }
    return Artifact::From(derive(unstored_ != nullptr ? *unstored_ : *stored));
  };
  SM_ASSIGN_OR_RETURN(const void* value, Get({ArtifactKind::kGeometry, name}, compute));
  return static_cast<const RepairedMesh*>(value);
}

StatusOr<const RepairedMesh*> MeshLease::Repaired(Components keep) {
  return Derived(keep == Components::kAll ? "whole" : "repaired",
                 [&](const Mesh& mesh) { return Repair(mesh, keep, call_.stop()); });
}

StatusOr<const RepairedMesh*> MeshLease::FromParts(HullUse use) {
  return Derived(use == HullUse::kAuto ? "parts" : "hull",
                 [&](const Mesh& mesh) { return PrepareFromParts(mesh, use, call_.stop()); });
}

StatusOr<const void*> MeshLease::Get(const ArtifactKey& key,
                                     absl::FunctionRef<StatusOr<Artifact>()> compute) {
  {
    const std::scoped_lock lock(mutex_);
    if (const auto held = held_.find(key.name); held != held_.end())
      return held->second.value.get();
  }
  bool missed = false;
  const auto produce = [&] {
    missed = true;
    return Produce(key, compute);
  };
  SM_ASSIGN_OR_RETURN(const Artifact artifact,
                      call_.backend().cache.Get(id_ + "." + key.name, produce, call_.stop()));
  const std::scoped_lock lock(mutex_);
  const auto [held, is_new] = held_.emplace(key.name, artifact);
  if (missed) use_.set_misses(use_.misses() + 1);
  if (is_new && !missed) use_.set_hits(use_.hits() + 1);
  return held->second.value.get();
}

StatusOr<Artifact> MeshLease::Produce(const ArtifactKey& key,
                                      absl::FunctionRef<StatusOr<Artifact>()> compute) {
  Backend& backend = call_.backend();
  const bool is_basis = key.kind == ArtifactKind::kEigenbasis;
  const bool persists = is_basis && backend.bases.has_value();
  const std::string file = id_ + "." + key.name;
  if (std::optional<Eigenbasis> stored = persists ? backend.bases->Load(file) : std::nullopt) {
    return Artifact::From<Eigenbasis>(*std::move(stored));
  }
  StatusOr<Artifact> artifact;
  RunIsolated([&] { artifact = compute(); });
  SM_RETURN_IF_ERROR(artifact.status());
  if (persists) {
    const Status saved =
        backend.bases->Save(file, *static_cast<const Eigenbasis*>(artifact->value.get()));
    if (!saved.ok())
      backend.telemetry.Log(Telemetry::Level::kWarning, "basis_not_saved",
                            {{"message", MessageOf(saved)}});
  }
  const std::scoped_lock lock(mutex_);
  if (is_basis) use_.set_bases_computed(use_.bases_computed() + 1);
  if (key.kind == ArtifactKind::kFactor) use_.set_factors_computed(use_.factors_computed() + 1);
  return artifact;
}

void MeshLease::AddUseTo(v1::CacheUse& total) const {
  const std::scoped_lock lock(mutex_);
  total.set_hits(total.hits() + use_.hits());
  total.set_misses(total.misses() + use_.misses());
  total.set_bases_computed(total.bases_computed() + use_.bases_computed());
  total.set_factors_computed(total.factors_computed() + use_.factors_computed());
}

}  // namespace smoothmap::server
