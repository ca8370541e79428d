#pragma once

#include <string>

#include "platform/http/server.h"
#include "server/server.h"

namespace smoothmap::server {

// Plain HTTP for Prometheus and for proxies that cannot speak gRPC health: /metrics, and /healthz,
// which answers 200, or 503 while the server drains. `server` must outlive the result.
StatusOr<HttpServer> StartAdminEndpoint(const std::string& listen, const Server& server);

}  // namespace smoothmap::server
