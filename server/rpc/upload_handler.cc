#include <optional>

#include "core/base/limits.h"
#include "core/mesh/mesh_id.h"
#include "server/rpc/convert.h"
#include "server/rpc/handlers.h"
#include "server/rpc/mesh_lease.h"

namespace smoothmap::server {
namespace {

// One of a mesh's two arrays as it arrives, three values an item.
struct IncomingArray {
  std::string_view field;
  std::string_view count_field;
  size_t limit;
  std::optional<size_t> declared;

  Status Declare(size_t count) {
    if (count > limit)
      return InvalidArgument("{} is {}, the limit is {}", count_field, count, limit);
    declared = count;
    return OkStatus();
  }

  Status CheckGrowth(size_t values) const {
    if (declared.has_value() && values > 3 * *declared) return Mismatch(values);
    if (values <= 3 * limit) return OkStatus();
    return InvalidArgument("{} has at least {} values, the limit is 3 × {}", field, values, limit);
  }

  Status CheckComplete(size_t values) const {
    return declared.has_value() && values != 3 * *declared ? Mismatch(values) : OkStatus();
  }

  Status Mismatch(size_t values) const {
    return InvalidArgument("{} has {} values, must have 3 × {}, which is {}", field, values,
                           count_field, declared.value_or(0));
  }
};

StatusOr<Mesh> ReceiveMesh(Call& call, grpc::ServerReader<v1::UploadMeshRequest>& reader) {
  IncomingArray positions{"positions", "vertex_count", kMaxVertices, {}};
  IncomingArray triangles{"triangles", "triangle_count", kMaxTriangles, {}};
  Mesh mesh;
  for (v1::UploadMeshRequest chunk; call.Receive(reader, chunk);) {
    if (chunk.has_vertex_count()) SM_RETURN_IF_ERROR(positions.Declare(chunk.vertex_count()));
    if (chunk.has_triangle_count()) SM_RETURN_IF_ERROR(triangles.Declare(chunk.triangle_count()));
    SM_RETURN_IF_ERROR(positions.CheckGrowth(mesh.positions.size() + chunk.positions_size()));
    SM_RETURN_IF_ERROR(triangles.CheckGrowth(mesh.triangles.size() + chunk.triangles_size()));
    mesh.positions.insert(mesh.positions.end(), chunk.positions().begin(), chunk.positions().end());
    mesh.triangles.insert(mesh.triangles.end(), chunk.triangles().begin(), chunk.triangles().end());
  }
  SM_RETURN_IF_ERROR(CheckStop(call.stop()));
  SM_RETURN_IF_ERROR(positions.CheckComplete(mesh.positions.size()));
  SM_RETURN_IF_ERROR(triangles.CheckComplete(mesh.triangles.size()));
  mesh.positions.shrink_to_fit();
  mesh.triangles.shrink_to_fit();
  return mesh;
}

}  // namespace

Status HandleUploadMesh(Call& call, grpc::ServerReader<v1::UploadMeshRequest>& reader,
                        v1::UploadMeshResponse& response) {
  SM_ASSIGN_OR_RETURN(Mesh mesh, ReceiveMesh(call, reader));
  const std::string id = MeshId(mesh);
  MeshLease lease(call, id);
  SM_ASSIGN_OR_RETURN(const RepairedMesh* repaired, lease.Repaired(Components::kLargest, &mesh));
  SM_RETURN_IF_ERROR(call.backend().meshes->Put(id, std::make_shared<const Mesh>(std::move(mesh)),
                                                repaired->report));
  *response.mutable_mesh() = ToProto(id, repaired->report);
  return OkStatus();
}

}  // namespace smoothmap::server
