#include <algorithm>

#include "core/base/text.h"
#include "core/judge/trust/part_check.h"
#include "core/match/glue_spots.h"
#include "core/surface/mesh/mesh_id.h"
#include "core/surface/shape/shape.h"
#include "server/rpc/convert.h"
#include "server/rpc/handlers.h"
#include "server/rpc/solved_mesh.h"

namespace smoothmap::server {
namespace {

Status AddPreparation(Call& call, MeshLease& lease, const MeshReport& report, v1::HullUse asked,
                      v1::GetMeshResponse& response) {
  SM_ASSIGN_OR_RETURN(const HullUse use, FromProto(asked, "hull"));
  SolvedMesh solved(lease, report, use);
  SM_ASSIGN_OR_RETURN(
      Ticket ticket,
      call.backend().admission.Enter({.bytes = solved.Bytes(GlueSearchBytes)}, {}, call.stop()));
  SM_RETURN_IF_ERROR(solved.TryLargest());
  SM_RETURN_IF_ERROR(ticket.Grow(solved.Bytes(GlueSearchBytes)));
  SM_ASSIGN_OR_RETURN(const RepairedMesh* mesh, solved.Get());
  for (const Warning& warning : CheckParts(report, mesh->doubts))
    response.add_warnings(warning.message);
  SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> glue, FindGlueSpots(*mesh, lease, call.stop()));
  response.mutable_glue()->Add(glue.begin(), glue.end());
  if (!mesh->hull.has_value()) return OkStatus();
  v1::HullInfo& hull = *response.mutable_hull();
  hull.set_vertex_count(mesh->surface.size());
  hull.set_triangle_count(mesh->surface.faces.size());
  hull.set_area(mesh->surface.scale * mesh->surface.scale);
  return OkStatus();
}

Status AddEigenvalues(Call& call, MeshLease& lease, const MeshReport& report, size_t count,
                      v1::GetMeshResponse& response) {
  const SolvedMesh solved(lease, report, HullUse::kNever);
  const Demand demand{.bytes = solved.Bytes([&](size_t vertices, size_t triangles) {
    return EigenbasisBytes(vertices, triangles, count);
  })};
  SM_ASSIGN_OR_RETURN(const Ticket ticket, call.backend().admission.Enter(demand, {}, call.stop()));
  SM_ASSIGN_OR_RETURN(const RepairedMesh* mesh,
                      report.components > 1 ? lease.Repaired(Components::kAll) : solved.Get());
  const Shape shape(mesh->surface, lease, call.stop(), mesh->cache_prefix);
  SM_ASSIGN_OR_RETURN(const Eigenbasis* basis, shape.Basis(std::min(count, shape.size())));
  response.mutable_eigenvalues()->Add(basis->values.begin(), basis->values.end());
  return OkStatus();
}

}  // namespace

Status HandleGetMesh(Call& call, const v1::GetMeshRequest& request, v1::GetMeshResponse& response) {
  SM_RETURN_IF_ERROR(CheckLimit("eigenvalue_count", request.eigenvalue_count(),
                                call.backend().config.max_basis_size, "--max-basis-size"));
  MeshLease lease(call, request.mesh_id());
  SM_ASSIGN_OR_RETURN(const MeshReport report, lease.Describe("mesh_id"));
  *response.mutable_mesh() = ToProto(request.mesh_id(), report);
  if (request.has_hull())
    SM_RETURN_IF_ERROR(AddPreparation(call, lease, report, request.hull(), response));
  if (request.eigenvalue_count() == 0) return OkStatus();
  return AddEigenvalues(call, lease, report, request.eigenvalue_count(), response);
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
