#include "server/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <oneapi/tbb/global_control.h>

#include <optional>

#include "core/base/text.h"
#include "server/rpc/service.h"

namespace smoothmap::server {

struct Server::Parts {
  explicit Parts(const Config& config)
      : backend{MakeMemoryStore(config.store_bytes), Cache(config.cache_bytes)} {}

  std::optional<tbb::global_control> thread_limit;
  Backend backend;
  std::unique_ptr<grpc::Service> service = MakeService(backend);
  std::unique_ptr<grpc::Server> grpc;
  int port = 0;
};

StatusOr<std::unique_ptr<Server>> Server::Start(const Config& config) {
  auto parts = std::make_unique<Parts>(config);
  if (config.threads > 0) {
    parts->thread_limit.emplace(tbb::global_control::max_allowed_parallelism, config.threads);
  }
  if (!config.listen.empty()) {
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  }
  grpc::ServerBuilder builder;
  if (!config.listen.empty()) {
    builder.AddListeningPort(config.listen, grpc::InsecureServerCredentials(), &parts->port);
  }
  // With SO_REUSEPORT a second server would silently share the port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 20'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 10'000);
  builder.SetMaxReceiveMessageSize(static_cast<int>(config.max_request_bytes));
  builder.RegisterService(parts->service.get());
  parts->grpc = builder.BuildAndStart();
  if (parts->grpc == nullptr) {
    return Error(absl::StatusCode::kUnavailable,
                 "cannot listen on {}: the port is taken, or the address is not this machine's",
                 Quoted(config.listen));
  }
  if (auto* const health = parts->grpc->GetHealthCheckService()) {
    health->SetServingStatus("smoothmap.v1.CorrespondenceService", true);
  }
  return std::unique_ptr<Server>(new Server(std::move(parts)));
}

Server::Server(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Server::~Server() { parts_->grpc->Shutdown(std::chrono::system_clock::now()); }

int Server::port() const { return parts_->port; }

std::shared_ptr<grpc::Channel> Server::InProcessChannel() const {
  return parts_->grpc->InProcessChannel({});
}

Cache::Stats Server::cache_stats() const { return parts_->backend.cache.stats(); }

}  // namespace smoothmap::server
