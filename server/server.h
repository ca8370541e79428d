// A running service:
//
//   SM_ASSIGN_OR_RETURN(const auto server, Server::Start({.listen = "127.0.0.1:0"}));
//   Connect(server->port());
#pragma once

#include <memory>

#include "core/base/status.h"
#include "server/cache/cache.h"
#include "server/config.h"

namespace grpc {
class Channel;
}

namespace smoothmap::server {

class Server {
 public:
  static StatusOr<std::unique_ptr<Server>> Start(const Config& config);

  // Cancels the calls that are still running.
  ~Server();

  int port() const;
  std::shared_ptr<grpc::Channel> InProcessChannel() const;
  Cache::Stats cache_stats() const;

 private:
  struct Parts;
  explicit Server(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace smoothmap::server
