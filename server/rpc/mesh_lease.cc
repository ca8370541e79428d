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

StatusOr<std::shared_ptr<const Mesh>> MeshLease::Given() const {
  if (unstored_ != nullptr) return Borrowed(*unstored_);
  return call_.backend().meshes->Load(id_);
}

StatusOr<const void*> MeshLease::Get(const ArtifactKey& key,
                                     absl::FunctionRef<StatusOr<Artifact>()> compute) {
  {
    const std::scoped_lock lock(mutex_);
    if (const auto held = held_.find(key.name); held != held_.end())
      return held->second.second.value.get();
  }
  bool missed = false;
  const auto produce = [&] {
    missed = true;
    return Produce(key, compute);
  };
  SM_ASSIGN_OR_RETURN(const Artifact artifact,
                      call_.backend().cache.Get(id_ + "." + key.name, produce, call_.stop()));
  const std::scoped_lock lock(mutex_);
  const auto [held, is_new] = held_.try_emplace(key.name, key.kind, artifact);
  if (missed) use_.set_misses(use_.misses() + 1);
  if (is_new && !missed) use_.set_hits(use_.hits() + 1);
  return held->second.second.value.get();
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

void MeshLease::KeepOnlySurfaces() {
  const std::scoped_lock lock(mutex_);
  std::erase_if(held_,
                [](const auto& held) { return held.second.first != ArtifactKind::kSurface; });
}

void MeshLease::AddUseTo(v1::CacheUse& total) const {
  const std::scoped_lock lock(mutex_);
  total.set_hits(total.hits() + use_.hits());
  total.set_misses(total.misses() + use_.misses());
  total.set_bases_computed(total.bases_computed() + use_.bases_computed());
  total.set_factors_computed(total.factors_computed() + use_.factors_computed());
}

}  // namespace smoothmap::server
