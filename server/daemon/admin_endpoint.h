#pragma once

#include <memory>
#include <string>

#include "server/server.h"

struct mg_context;

namespace smoothmap::server {

// Plain HTTP for Prometheus and for proxies that cannot speak gRPC health: /metrics, and /healthz,
// which answers 200, or 503 while the server drains.
class AdminEndpoint {
 public:
  // `server` must outlive the result.
  static StatusOr<AdminEndpoint> Start(const std::string& listen, Server& server);

  int port() const;

 private:
  explicit AdminEndpoint(mg_context* context);

  std::unique_ptr<mg_context, void (*)(mg_context*)> context_;
};

}  // namespace smoothmap::server
