#include <algorithm>

#include "core/base/text.h"
#include "core/match/memory_estimate.h"
#include "core/mesh/mesh_id.h"
#include "core/shape/shape.h"
#include "server/rpc/convert.h"
#include "server/rpc/handlers.h"
#include "server/rpc/mesh_lease.h"

namespace smoothmap::server {

Status HandleGetMesh(Call& call, const v1::GetMeshRequest& request, v1::GetMeshResponse& response) {
  SM_RETURN_IF_ERROR(CheckLimit("eigenvalue_count", request.eigenvalue_count(),
                                call.backend().config.max_basis_size, "--max-basis-size"));
  MeshLease lease(call, request.mesh_id());
  SM_ASSIGN_OR_RETURN(const MeshReport report, lease.Describe("mesh_id"));
  *response.mutable_mesh() = ToProto(request.mesh_id(), report);
  if (request.eigenvalue_count() == 0) return OkStatus();

  const Demand demand{
      .bytes = EigenbasisBytes(report.vertices, report.triangles, request.eigenvalue_count())};
  SM_ASSIGN_OR_RETURN(const Ticket ticket, call.backend().admission.Enter(demand, {}, call.stop()));
  const bool in_pieces = report.components > 1;
  SM_ASSIGN_OR_RETURN(const RepairedMesh* mesh,
                      lease.Repaired(in_pieces ? Components::kAll : Components::kLargest));
  const Shape shape(mesh->surface, lease, call.stop(), in_pieces ? "whole." : "");
  SM_ASSIGN_OR_RETURN(const Eigenbasis* basis,
                      shape.Basis(std::min<size_t>(request.eigenvalue_count(), shape.size())));
  response.mutable_eigenvalues()->Add(basis->values.begin(), basis->values.end());
  return OkStatus();
}

Status HandleListMeshes(Call& call, const v1::ListMeshesRequest& request,
                        v1::ListMeshesResponse& response) {
  const std::string& token = request.page_token();
  if (!token.empty() && !IsMeshId(token)) {
    return InvalidArgument("page_token is {}, must be empty or a next_page_token", Quoted(token));
  }
  const size_t page_size = request.page_size() == 0 ? 100 : std::min(request.page_size(), 1000U);
  MeshStore& store = *call.backend().meshes;
  SM_ASSIGN_OR_RETURN(std::vector<std::string> ids, store.List(token, page_size + 1));
  if (ids.size() > page_size) {
    ids.pop_back();
    response.set_next_page_token(ids.back());
  }
  for (const std::string& id : ids) {
    const StatusOr<MeshReport> report = store.Glance(id);
    if (absl::IsNotFound(report.status())) continue;  // deleted meanwhile, or damaged
    SM_RETURN_IF_ERROR(report.status());
    *response.add_meshes() = ToProto(id, *report);
  }
  return OkStatus();
}

Status HandleDeleteMesh(Call& call, const v1::DeleteMeshRequest& request,
                        v1::DeleteMeshResponse& /*response*/) {
  SM_RETURN_IF_ERROR(CheckMeshId("mesh_id", request.mesh_id()));
  SM_RETURN_IF_ERROR(At("mesh_id", call.backend().meshes->Delete(request.mesh_id())));
  call.Note("mesh_id", request.mesh_id());
  call.backend().cache.ErasePrefix(request.mesh_id());
  if (call.backend().bases.has_value()) call.backend().bases->ErasePrefix(request.mesh_id());
  return OkStatus();
}

}  // namespace smoothmap::server
