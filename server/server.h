// A running service:
//
//   Config config;
//   config.listen = "127.0.0.1:0";
//   SM_ASSIGN_OR_RETURN(const auto server, Server::Start(config));
//   Connect(server->port());
#pragma once

#include <memory>

#include "core/base/status.h"
#include "server/cache/cache.h"
#include "server/rpc/config.h"
#include "server/telemetry/telemetry.h"

namespace grpc {
class Channel;
}

namespace smoothmap::server {

class Server {
 public:
  static StatusOr<std::unique_ptr<Server>> Start(const Config& config);

  // Cancels the calls that are still running.
  ~Server();

  // Turns health to NOT_SERVING, refuses new calls, and waits for the open ones. Returns whether
  // they all ended within the config's drain time.
  bool Drain();
  bool draining() const;

  int port() const;
  std::shared_ptr<grpc::Channel> InProcessChannel() const;
  // What it has made of a mesh under this name, for a client in the same process.
  std::optional<Artifact> Cached(const std::string& mesh_id, const std::string& name) const;
  Cache::Stats cache_stats() const;
  Telemetry& telemetry() const;
  // In Prometheus's text format.
  std::string Metrics() const;

 private:
  struct Parts;
  explicit Server(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace smoothmap::server
