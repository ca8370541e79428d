#pragma once

#include <grpcpp/create_channel.h>

#include "server/server.h"
#include "smoothmap/client.h"
#include "smoothmap/v1/service.grpc.pb.h"
#include "tests/support/local_core.h"

namespace smoothmap::test {

// A real server on a loopback port of its own.
struct LiveServer {
  explicit LiveServer(server::Config config = {}) {
    if (config.listen.empty()) config.listen = "127.0.0.1:0";
    server = Must(server::Server::Start(config));
    address = fmt::format("127.0.0.1:{}", server->port());
    stub = v1::CorrespondenceService::NewStub(
        grpc::CreateChannel(address, grpc::InsecureChannelCredentials()));
  }

  Client Connect(const ClientOptions& options = {}) const {
    return Must(Client::Connect(address, options));
  }

  std::unique_ptr<server::Server> server;
  std::string address;
  std::unique_ptr<v1::CorrespondenceService::Stub> stub;
};

inline v1::RefineMapRequest RequestFor(const CreaturePair& pair) {
  v1::RefineMapRequest request;
  for (const auto& [source, target] : pair.landmarks) {
    request.mutable_landmarks()->add_source(source);
    request.mutable_landmarks()->add_target(target);
  }
  return request;
}

inline StatusOr<RefineResult> Refine(const Client& client, const CreaturePair& pair,
                                     const v1::RefineMapRequest& request,
                                     const ProgressCallback& on_progress = {}) {
  return client.Refine(pair.meshes[kSource], pair.meshes[kTarget], request, on_progress);
}

inline std::string MapBytes(const StatusOr<RefineResult>& result) {
  return Must(result).maps.SerializeAsString();
}

inline Status StatusOf(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

}  // namespace smoothmap::test
