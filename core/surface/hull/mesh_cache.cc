#include "core/surface/hull/mesh_cache.h"
#include "core/surface/hull/hollow.h"

namespace smoothmap {

StatusOr<const RepairedMesh*> MeshCache::Repaired(Components keep) {
  const char* const name = keep == Components::kAll ? "whole" : "repaired";
  return Keep<RepairedMesh>({ArtifactKind::kSurface, name}, [&]() -> StatusOr<RepairedMesh> {
    SM_ASSIGN_OR_RETURN(const auto mesh, Given());
    SM_ASSIGN_OR_RETURN(RepairedMesh repaired, Repair(*mesh, keep, stop()));
    if (keep == Components::kAll) return repaired;
    const Surface& surface = repaired.surface;
    SM_ASSIGN_OR_RETURN(repaired.is_hollow, IsHollow(surface.positions, surface.faces, stop()));
    return repaired;
  });
}

StatusOr<const RepairedMesh*> MeshCache::FromParts(HullUse use) {
  const char* const name = use == HullUse::kAuto ? "parts" : "hull";
  return Keep<RepairedMesh>({ArtifactKind::kSurface, name}, [&]() -> StatusOr<RepairedMesh> {
    SM_ASSIGN_OR_RETURN(const auto mesh, Given());
    return PrepareFromParts(*mesh, use, stop());
  });
}

StatusOr<const RepairedMesh*> MeshCache::Prepared(HullUse use) {
  SM_ASSIGN_OR_RETURN(const auto mesh, Given());
  if (mesh->triangles.empty() || use == HullUse::kAlways) return FromParts(HullUse::kAlways);
  SM_ASSIGN_OR_RETURN(const RepairedMesh* largest, Repaired());
  return LargestSuffices(*largest, use) ? largest : FromParts(use);
}

StatusOr<const void*> LocalMeshCache::Get(const ArtifactKey& key,
                                          absl::FunctionRef<StatusOr<Artifact>()> compute) {
  {
    const std::scoped_lock lock(mutex_);
    if (const auto held = held_.find(key.name); held != held_.end())
      return held->second.value.get();
  }
  std::optional<Artifact> artifact = lookup_ ? lookup_(key.name) : std::nullopt;
  if (!artifact.has_value()) {
    SM_ASSIGN_OR_RETURN(artifact, compute());
  }
  const std::scoped_lock lock(mutex_);
  return held_.emplace(key.name, *std::move(artifact)).first->second.value.get();
}

}  // namespace smoothmap
