#include "server/daemon/admin_endpoint.h"

#include "core/base/text.h"

namespace smoothmap::server {

StatusOr<HttpServer> StartAdminEndpoint(const std::string& listen, const Server& server) {
  const std::optional<HostAndPort> address = HostAndPort::Parse(listen);
  if (!address.has_value())
    return InvalidArgument("--metrics-listen is {}, must be HOST:PORT", Quoted(listen));
  StatusOr<HttpServer> started =
      HttpServer::Start(*address, {}, [&server](const HttpRequest& request) -> HttpResponse {
        if (request.path == "/metrics")
          return {200, server.Metrics(), "text/plain; version=0.0.4; charset=utf-8"};
        if (request.path != "/healthz") return {404, "see /metrics and /healthz\n"};
        return server.draining() ? HttpResponse{503, "NOT_SERVING\n"}
                                 : HttpResponse{200, "SERVING\n"};
      });
  SM_RETURN_IF_ERROR(At("--metrics-listen", started.status()));
  return started;
}

}  // namespace smoothmap::server
