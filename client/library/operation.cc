#include "client/library/operation.h"

#include <algorithm>
#include <future>
#include <random>
#include <thread>

#include "core/surface/mesh/mesh_id.h"

namespace smoothmap {
namespace {

// Fills `chunk` with the next megabyte or so of `values`, and returns the new position.
template <typename T>
size_t FillChunk(const std::vector<T>& values, size_t position,
                 google::protobuf::RepeatedField<T>& chunk) {
  constexpr size_t kValuesPerChunk = 1 << 16;
  const size_t end = std::min(values.size(), position + kValuesPerChunk);
  chunk.Add(values.begin() + position, values.begin() + end);
  return end;
}

Status Upload(Stub& stub, grpc::ClientContext& context, const Mesh& mesh) {
  v1::UploadMeshResponse response;
  const auto writer = stub.UploadMesh(&context, &response);
  v1::UploadMeshRequest chunk;
  chunk.set_vertex_count(mesh.vertex_count());
  chunk.set_triangle_count(mesh.triangle_count());
  size_t positions = 0;
  size_t triangles = 0;
  while (positions < mesh.positions.size() || triangles < mesh.triangles.size()) {
    positions = FillChunk(mesh.positions, positions, *chunk.mutable_positions());
    triangles = FillChunk(mesh.triangles, triangles, *chunk.mutable_triangles());
    if (!writer->Write(chunk)) break;  // Finish says why
    chunk.Clear();
  }
  writer->WritesDone();
  return FromGrpc(writer->Finish());
}

// gRPC's words for a peer that speaks another protocol say nothing of TLS.
Status WithTlsHint(const Status& status, const ClientOptions& options) {
  const std::string message = MessageOf(status);
  const auto says = [&](const char* words) { return message.find(words) != std::string::npos; };
  if (!says("Socket closed") && !says("Connection reset") && !says("Ssl handshake failed"))
    return status;
  return Error(status.code(), "{}; {}", message,
               UsesTls(options)
                   ? "check that the server uses TLS, its authority (--tls-ca), and any client "
                     "certificate that it needs (--tls-cert)"
                   : "if the server uses TLS, so must the client (--tls or --tls-ca)");
}

// Jitter keeps clients that were refused together from returning together.
std::chrono::microseconds Backoff(int retry) {
  std::random_device random;
  const double seconds = std::min(5.0, 0.1 * std::exp2(std::min(retry, 10))) *
                         std::uniform_real_distribution(0.75, 1.25)(random);
  return std::chrono::microseconds(static_cast<int64_t>(1e6 * seconds));
}

}  // namespace

Status FromGrpc(const grpc::Status& status) {
  // When a replica dies, a proxy resets the stream or just ends it. The server never says UNKNOWN,
  // and a caller's own cancellation is reported before this is asked.
  const bool broken = status.error_code() == grpc::CANCELLED ||
                      status.error_code() == grpc::UNKNOWN ||
                      (status.error_code() == grpc::INTERNAL &&
                       status.error_message().find("RST_STREAM") != std::string::npos);
  return {
      broken ? absl::StatusCode::kUnavailable : static_cast<absl::StatusCode>(status.error_code()),
      status.error_message()};
}

Operation::Operation(Stub& stub, const ClientOptions& options, std::vector<NamedMesh> meshes)
    : stub_(stub), options_(options), meshes_(std::move(meshes)) {
  if (options.timeout.count() > 0) deadline_ = std::chrono::system_clock::now() + options.timeout;
  for (const NamedMesh& named : meshes_) ids_.push_back(MeshId(*named.mesh));
  RouteBy(ids_);
}

void Operation::RouteBy(std::vector<std::string> digests) {
  std::ranges::sort(digests);
  for (const std::string& digest : digests) route_ += digest.substr(0, 16);
}

std::unique_ptr<grpc::ClientContext> Operation::NewContext() const {
  auto context = std::make_unique<grpc::ClientContext>();
  context->set_deadline(deadline_);
  if (!route_.empty()) context->AddMetadata("x-smoothmap-route", route_);
  if (!options_.token.empty()) context->AddMetadata("authorization", "Bearer " + options_.token);
  return context;
}

Status Operation::UploadIfMissing(size_t mesh) const {
  v1::GetMeshRequest request;
  request.set_mesh_id(ids_[mesh]);
  v1::GetMeshResponse response;
  Status status = FromGrpc(stub_.GetMesh(NewContext().get(), request, &response));
  if (absl::IsNotFound(status)) status = Upload(stub_, *NewContext(), *meshes_[mesh].mesh);
  return absl::IsInvalidArgument(status) ? At(meshes_[mesh].role, status) : status;
}

Status Operation::UploadMissing() const {
  std::future<Status> second;
  if (meshes_.size() > 1 && ids_[1] != ids_[0]) {
    second = std::async(std::launch::async, [this] { return UploadIfMissing(1); });
  }
  Status status = UploadIfMissing(0);
  if (second.valid()) status.Update(second.get());
  return status;
}

Status Operation::Run(absl::FunctionRef<Status(grpc::ClientContext&)> rpc) const {
  // More than one upload is needed if a replica dies, or someone deletes the mesh, in between.
  constexpr int kMostUploads = 4;
  for (int retries = 0, uploads = 0;;) {
    Status status = rpc(*NewContext());
    if (absl::IsNotFound(status) && !meshes_.empty() && uploads < kMostUploads) {
      status = UploadMissing();
      if (status.ok()) {
        ++uploads;
        continue;
      }
    }
    if (!absl::IsUnavailable(status)) return status;
    const std::chrono::microseconds pause = Backoff(retries);
    if (retries++ >= options_.retries || std::chrono::system_clock::now() + pause >= deadline_)
      return WithTlsHint(status, options_);
    std::this_thread::sleep_for(pause);
  }
}

}  // namespace smoothmap
