#include "server/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <oneapi/tbb/global_control.h>

#include <optional>

#include "core/base/text.h"
#include "server/rpc/service.h"

namespace smoothmap::server {
namespace {

void Listen(grpc::ServerBuilder& builder, const Backend& backend, int& port) {
  builder.AddListeningPort(backend.config.listen, backend.access.credentials(), &port);
  // With SO_REUSEPORT a second server would silently share the port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 20'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 10'000);
  // A fixed window bounds what a waiting upload can make gRPC buffer.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, 1 << 20);
  std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> interceptors;
  interceptors.push_back(GuardReflection(backend.access));
  builder.experimental().SetInterceptorCreators(std::move(interceptors));
}

}  // namespace

struct Server::Parts {
  std::optional<tbb::global_control> thread_limit;
  std::unique_ptr<Backend> backend;
  std::unique_ptr<grpc::Service> service;
  std::unique_ptr<grpc::Server> grpc;
  int port = 0;
};

StatusOr<std::unique_ptr<Server>> Server::Start(const Config& config) {
  auto parts = std::make_unique<Parts>();
  SM_ASSIGN_OR_RETURN(parts->backend, Backend::Open(config));
  parts->service = MakeService(*parts->backend);
  if (config.threads.has_value())
    parts->thread_limit.emplace(tbb::global_control::max_allowed_parallelism, *config.threads);
  if (!config.listen.empty()) {
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  }
  grpc::ServerBuilder builder;
  if (!config.listen.empty()) Listen(builder, *parts->backend, parts->port);
  builder.SetMaxReceiveMessageSize(static_cast<int>(parts->backend->resources.request_bytes));
  // A small compressed request could unpack to far more than the limit.
  for (const auto algorithm : {GRPC_COMPRESS_DEFLATE, GRPC_COMPRESS_GZIP}) {
    builder.SetCompressionAlgorithmSupportStatus(algorithm, false);
  }
  builder.RegisterService(parts->service.get());
  parts->grpc = builder.BuildAndStart();
  if (parts->grpc == nullptr) {
    return Error(absl::StatusCode::kUnavailable,
                 "cannot listen on {}: the port is taken, the address is not this machine's{}",
                 Quoted(config.listen),
                 config.access.tls_key.empty()
                     ? ""
                     : ", or the TLS files are not a PEM certificate and its key");
  }
  if (auto* const health = parts->grpc->GetHealthCheckService()) {
    health->SetServingStatus("smoothmap.v1.CorrespondenceService", true);
  }
  return std::unique_ptr<Server>(new Server(std::move(parts)));
}

Server::Server(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Server::~Server() { parts_->grpc->Shutdown(std::chrono::system_clock::now()); }

bool Server::Drain() {
  using std::chrono::milliseconds;
  Backend& backend = *parts_->backend;
  if (auto* const health = parts_->grpc->GetHealthCheckService()) health->Shutdown();
  backend.calls.RefuseNewCalls();
  const bool idle = backend.calls.WaitUntilIdle(
      milliseconds(static_cast<int64_t>(1000 * backend.config.drain_seconds)));
  // Time for the last replies to leave. Health watchers never end by themselves.
  parts_->grpc->Shutdown(std::chrono::system_clock::now() + milliseconds(idle ? 2000 : 0));
  return idle;
}

bool Server::draining() const { return parts_->backend->calls.draining(); }

int Server::port() const { return parts_->port; }

std::shared_ptr<grpc::Channel> Server::InProcessChannel() const {
  return parts_->grpc->InProcessChannel({});
}

std::optional<Artifact> Server::Cached(const std::string& mesh_id, const std::string& name) const {
  return parts_->backend->cache.Find(mesh_id + "." + name);
}

Cache::Stats Server::cache_stats() const { return parts_->backend->cache.stats(); }

Telemetry& Server::telemetry() const { return parts_->backend->telemetry; }

std::string Server::Metrics() const { return parts_->backend->Metrics(); }

}  // namespace smoothmap::server
