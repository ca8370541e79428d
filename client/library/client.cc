#include "smoothmap/client.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>

#include "client/library/operation.h"
#include "client/library/read_stream.h"
#include "client/library/transfer_call.h"

namespace smoothmap {
namespace {

template <typename T>
void Append(const google::protobuf::RepeatedField<T>& chunk, std::vector<T>& values) {
  values.insert(values.end(), chunk.begin(), chunk.end());
}

void CollectRefinement(const v1::RefineMapResponse& response, RefineResult& result) {
  if (response.has_map_chunk()) {
    const v1::MapChunk& chunk = response.map_chunk();
    const bool forward = chunk.direction() == v1::DIRECTION_FORWARD;
    if (chunk.runner_up() > result.runner_ups.size()) result.runner_ups.emplace_back();
    v1::MapPair& maps = chunk.runner_up() == 0 ? result.maps : result.runner_ups.back();
    (forward ? maps.mutable_forward() : maps.mutable_reverse())->MergeFrom(chunk.map());
    Append(chunk.confidence(), forward ? result.forward_confidence : result.reverse_confidence);
    Append(chunk.matched(), forward ? result.forward_matched : result.reverse_matched);
    Append(chunk.positions(), result.positions);
  } else if (response.has_functional_map()) {
    const bool forward = response.functional_map().direction() == v1::DIRECTION_FORWARD;
    (forward ? result.forward_functional_map : result.reverse_functional_map) =
        response.functional_map().map();
  } else if (response.has_summary()) {
    result.summary = response.summary();
  }
}

void CollectEvaluation(const v1::EvaluateMapResponse& response, EvaluateResult& result) {
  if (response.has_error_chunk()) {
    const bool forward = response.error_chunk().direction() == v1::DIRECTION_FORWARD;
    Append(response.error_chunk().errors(),
           forward ? result.forward_errors : result.reverse_errors);
  } else if (response.has_summary()) {
    result.summary = response.summary();
  }
}

}  // namespace

struct Client::Connection {
  std::unique_ptr<Stub> stub;
  ClientOptions options;

  Operation On(std::vector<Operation::NamedMesh> meshes) const {
    return {*stub, options, std::move(meshes)};
  }
};

StatusOr<Client> Client::Connect(const std::string& address, const ClientOptions& options) {
  // gRPC aborts the process on a header that is not plain ASCII.
  if (!std::ranges::all_of(options.token, [](char c) { return c > ' ' && c <= '~'; })) {
    return InvalidArgument("the token must be printable ASCII without blanks");
  }
  if (options.tls_certificate.empty() != options.tls_key.empty()) {
    return InvalidArgument("a TLS client certificate and its key must be given together");
  }
  const auto credentials =
      UsesTls(options)
          ? grpc::SslCredentials({options.tls_ca, options.tls_key, options.tls_certificate})
          : grpc::InsecureChannelCredentials();
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 20'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2'000);
  return Client(grpc::CreateCustomChannel(address, credentials, arguments), options);
}

Client::Client(const std::shared_ptr<grpc::Channel>& channel, ClientOptions options)
    : connection_(new Connection{v1::CorrespondenceService::NewStub(channel), std::move(options)}) {
}

StatusOr<v1::GetMeshResponse> Client::Describe(const Mesh& mesh, uint32_t eigenvalue_count) const {
  v1::GetMeshRequest request;
  request.set_eigenvalue_count(eigenvalue_count);
  return Describe(mesh, request);
}

StatusOr<v1::GetMeshResponse> Client::Describe(const Mesh& mesh, v1::GetMeshRequest request) const {
  const Operation operation = connection_->On({{"mesh", &mesh}});
  request.set_mesh_id(operation.id(0));
  v1::GetMeshResponse response;
  SM_RETURN_IF_ERROR(operation.Run([&](grpc::ClientContext& context) {
    return FromGrpc(connection_->stub->GetMesh(&context, request, &response));
  }));
  return response;
}

StatusOr<RefineResult> Client::Refine(const Mesh& source, const Mesh& target,
                                      v1::RefineMapRequest request,
                                      const ProgressCallback& on_progress) const {
  const Operation operation = connection_->On({{"source", &source}, {"target", &target}});
  request.set_source_id(operation.id(0));
  request.set_target_id(operation.id(1));
  RefineResult result;
  SM_RETURN_IF_ERROR(operation.Run([&](grpc::ClientContext& context) {
    result = {};
    return ReadStream<v1::RefineMapResponse>(
        context, *connection_->stub->RefineMap(&context, request), on_progress,
        [&](const auto& response) { CollectRefinement(response, result); });
  }));
  return result;
}

StatusOr<EvaluateResult> Client::Evaluate(const Mesh& source, const Mesh& target,
                                          v1::EvaluateMapRequest request,
                                          const ProgressCallback& on_progress) const {
  const Operation operation = connection_->On({{"source", &source}, {"target", &target}});
  request.set_source_id(operation.id(0));
  request.set_target_id(operation.id(1));
  EvaluateResult result;
  SM_RETURN_IF_ERROR(operation.Run([&](grpc::ClientContext& context) {
    result = {};
    return ReadStream<v1::EvaluateMapResponse>(
        context, *connection_->stub->EvaluateMap(&context, request), on_progress,
        [&](const auto& response) { CollectEvaluation(response, result); });
  }));
  return result;
}

StatusOr<TransferResult> Client::Transfer(const TransferFiles& files, v1::TransferSpec spec,
                                          const ProgressCallback& on_progress) const {
  const TransferCall call(files, std::move(spec));
  Operation operation = connection_->On({});
  operation.RouteBy({call.spec().source().sha256(), call.spec().target().sha256()});
  TransferResult result;
  SM_RETURN_IF_ERROR(operation.Run([&](grpc::ClientContext& context) {
    return call.Try(*connection_->stub, context, on_progress, result);
  }));
  return result;
}

StatusOr<std::vector<v1::MeshInfo>> Client::ListMeshes() const {
  const Operation operation = connection_->On({});
  std::vector<v1::MeshInfo> meshes;
  v1::ListMeshesRequest request;
  do {
    v1::ListMeshesResponse page;
    SM_RETURN_IF_ERROR(operation.Run([&](grpc::ClientContext& context) {
      return FromGrpc(connection_->stub->ListMeshes(&context, request, &page));
    }));
    meshes.insert(meshes.end(), page.meshes().begin(), page.meshes().end());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return meshes;
}

Status Client::DeleteMesh(const std::string& id) const {
  v1::DeleteMeshRequest request;
  request.set_mesh_id(id);
  v1::DeleteMeshResponse response;
  return connection_->On({}).Run([&](grpc::ClientContext& context) {
    return FromGrpc(connection_->stub->DeleteMesh(&context, request, &response));
  });
}

}  // namespace smoothmap
