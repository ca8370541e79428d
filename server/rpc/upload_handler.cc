#include <optional>

#include "core/match/memory_estimate.h"
#include "core/surface/mesh/mesh_id.h"
#include "core/surface/mesh/validate.h"
#include "server/rpc/convert.h"
#include "server/rpc/handlers.h"
#include "server/rpc/mesh_lease.h"

namespace smoothmap::server {
namespace {

// One of a mesh's two arrays as it arrives, three values an item.
template <typename T>
struct IncomingArray {
  std::string_view field;
  std::string_view count_field;
  std::string_view flag;
  size_t limit;
  std::optional<size_t> declared = {};
  std::vector<T> values = {};

  // The number of items to make room for, given the next chunk.
  StatusOr<size_t> Expect(bool declares, size_t count, size_t chunk_values) {
    if (declares) declared = count;
    const size_t total = values.size() + chunk_values;
    const size_t items = declared.value_or((total + 2) / 3);
    SM_RETURN_IF_ERROR(CheckLimit(count_field, items, limit, flag));
    if (total > 3 * items) return Mismatch(total);
    return items;
  }

  void Append(const google::protobuf::RepeatedField<T>& chunk) {
    values.reserve(3 * declared.value_or(0));
    values.insert(values.end(), chunk.begin(), chunk.end());
  }

  StatusOr<std::vector<T>> Finish() {
    if (declared.has_value() && values.size() != 3 * *declared) return Mismatch(values.size());
    values.shrink_to_fit();
    return std::move(values);
  }

  Status Mismatch(size_t total) const {
    return InvalidArgument("{} has {} values, must have 3 × {}, which is {}", field, total,
                           count_field, declared.value_or(0));
  }
};

// Memory is granted through `ticket` before each chunk is kept.
StatusOr<Mesh> ReceiveMesh(Call& call, grpc::ServerReader<v1::UploadMeshRequest>& reader,
                           std::optional<Ticket>& ticket) {
  const Config& config = call.backend().config;
  IncomingArray<double> positions{"positions", "vertex_count", "--max-vertices",
                                  config.max_vertices};
  IncomingArray<uint32_t> triangles{"triangles", "triangle_count", "--max-triangles",
                                    config.max_triangles};
  for (v1::UploadMeshRequest chunk; call.Receive(reader, chunk);) {
    SM_ASSIGN_OR_RETURN(
        const size_t vertex_count,
        positions.Expect(chunk.has_vertex_count(), chunk.vertex_count(), chunk.positions_size()));
    SM_ASSIGN_OR_RETURN(const size_t triangle_count,
                        triangles.Expect(chunk.has_triangle_count(), chunk.triangle_count(),
                                         chunk.triangles_size()));
    const Demand demand{RepairBytes(vertex_count, triangle_count), false, chunk.SpaceUsedLong()};
    if (!ticket.has_value()) {
      SM_ASSIGN_OR_RETURN(Ticket granted, call.backend().admission.Enter(demand, {}, call.stop()));
      ticket.emplace(std::move(granted));
    }
    SM_RETURN_IF_ERROR(ticket->Grow(demand.bytes));
    positions.Append(chunk.positions());
    triangles.Append(chunk.triangles());
  }
  SM_RETURN_IF_ERROR(CheckStop(call.stop()));
  Mesh mesh;
  SM_ASSIGN_OR_RETURN(mesh.positions, positions.Finish());
  SM_ASSIGN_OR_RETURN(mesh.triangles, triangles.Finish());
  return mesh;
}

}  // namespace

Status HandleUploadMesh(Call& call, grpc::ServerReader<v1::UploadMeshRequest>& reader,
                        v1::UploadMeshResponse& response) {
  std::optional<Ticket> ticket;
  SM_ASSIGN_OR_RETURN(Mesh mesh, ReceiveMesh(call, reader, ticket));
  SM_RETURN_IF_ERROR(ValidateMesh(mesh));
  const std::string id = MeshId(mesh);
  call.Note("mesh_id", id);
  MeshLease lease(call, id, &mesh);
  const bool is_cloud = mesh.triangles.empty();
  if (is_cloud)
    SM_RETURN_IF_ERROR(ticket->Grow(ThroughHullBytes(mesh.vertex_count(), 0, RepairBytes)));
  SM_ASSIGN_OR_RETURN(const RepairedMesh* repaired,
                      is_cloud ? lease.FromParts(HullUse::kAlways) : lease.Repaired());
  SM_RETURN_IF_ERROR(call.backend().meshes->Put(id, std::make_shared<const Mesh>(std::move(mesh)),
                                                repaired->report));
  *response.mutable_mesh() = ToProto(id, repaired->report);
  return OkStatus();
}

}  // namespace smoothmap::server
