#include "server/rpc/server_host.h"

#include "core/surface/mesh/mesh_id.h"
#include "server/rpc/match_job.h"

namespace smoothmap::server {
namespace {

PairJob PairOf(Call& call, Stages& stages, const Both<Mesh>& meshes) {
  const auto& [source, target] = meshes;
  return {call, stages, {MeshId(source), MeshId(target)}, {&source, &target}};
}

}  // namespace

Status ServerHost::Reserve(size_t bytes) {
  const std::scoped_lock lock(mutex_);
  refusal_.Update(CheckStop(call_.stop()));
  if (!refusal_.ok()) return refusal_;
  most_reserved_ = std::max(most_reserved_, held_ + bytes);
  refusal_ = ticket_.Grow(most_reserved_);
  return refusal_;
}

Status ServerHost::Hold(size_t bytes) {
  {
    const std::scoped_lock lock(mutex_);
    held_ += bytes;
  }
  return Reserve(0);
}

void ServerHost::Release(size_t bytes) {
  const std::scoped_lock lock(mutex_);
  held_ -= bytes;
}

Status ServerHost::Accept(const Mesh& mesh) const {
  const Config& config = call_.backend().config;
  SM_RETURN_IF_ERROR(CheckLimit("the number of vertices", mesh.vertex_count(), config.max_vertices,
                                "--max-vertices"));
  return CheckLimit("the number of triangles", mesh.triangle_count(), config.max_triangles,
                    "--max-triangles");
}

StatusOr<MeshPair> ServerHost::Prepare(PairJob& pair, const Both<Mesh>& meshes,
                                       const v1::RefineMapRequest& request,
                                       SurfaceEstimate estimate) {
  size_t bytes = 0;
  for (const Mesh& mesh : meshes) bytes += estimate(mesh.vertex_count(), mesh.triangle_count());
  SM_RETURN_IF_ERROR(Reserve(bytes));
  return pair.Continue({request.source_hull(), request.target_hull()}, estimate,
                       [this](size_t needed) { return Reserve(needed); });
}

StatusOr<Both<std::shared_ptr<MeshCache>>> ServerHost::HandOver(const PairJob& pair,
                                                                const MeshPair& solved) {
  for (const size_t side : {kSource, kTarget}) {
    pair.leases()[side]->KeepOnlySurfaces();
    // It may dwarf its mesh, which is all that the job's own estimate knows of.
    if (solved[side]->hull.has_value()) SM_RETURN_IF_ERROR(Hold(solved[side]->Bytes()));
  }
  return Both<std::shared_ptr<MeshCache>>{pair.leases()[kSource], pair.leases()[kTarget]};
}

StatusOr<FoundMatch> ServerHost::Match(const Both<Mesh>& meshes,
                                       const v1::RefineMapRequest& request) {
  SM_ASSIGN_OR_RETURN(MatchJob match, MatchJob::Of(call_, request));
  PairJob pair = PairOf(call_, stages_, meshes);
  SM_ASSIGN_OR_RETURN(const MeshPair solved, Prepare(pair, meshes, request, match));
  const Mesh* const moved = request.fit().return_positions() ? &meshes[kSource] : nullptr;
  SM_ASSIGN_OR_RETURN(MatchResult result, match.Run(pair, solved, moved, stages_));
  SM_ASSIGN_OR_RETURN(auto caches, HandOver(pair, solved));
  return FoundMatch{std::move(caches),
                    std::move(result.maps),
                    {std::move(result.positions), std::move(result.matched)},
                    std::move(result.confidence),
                    match.Summary(stages_)};
}

StatusOr<Both<std::shared_ptr<MeshCache>>> ServerHost::Open(const Both<Mesh>& meshes,
                                                            const v1::RefineMapRequest& request) {
  PairJob pair = PairOf(call_, stages_, meshes);
  SM_ASSIGN_OR_RETURN(const MeshPair solved, Prepare(pair, meshes, request, RepairBytes));
  return HandOver(pair, solved);
}

}  // namespace smoothmap::server
