#include "server/daemon/admin_endpoint.h"

#include <civetweb.h>

#include <array>

#include "core/base/text.h"

namespace smoothmap::server {
namespace {

int Reply(mg_connection* connection, int code, const std::string& body) {
  const std::string reply = fmt::format(
      "HTTP/1.1 {} {}\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\nContent-Length: "
      "{}\r\nConnection: close\r\n\r\n{}",
      code, mg_get_response_code_text(connection, code), body.size(), body);
  mg_write(connection, reply.data(), reply.size());
  return code;
}

int HandleHttp(mg_connection* connection) {
  const mg_request_info& request = *mg_get_request_info(connection);
  const Server& server = *static_cast<const Server*>(request.user_data);
  const std::string_view path = request.local_uri != nullptr ? request.local_uri : "";
  if (path == "/metrics") return Reply(connection, 200, server.Metrics());
  if (path != "/healthz") return Reply(connection, 404, "see /metrics and /healthz\n");
  return server.draining() ? Reply(connection, 503, "NOT_SERVING\n")
                           : Reply(connection, 200, "SERVING\n");
}

}  // namespace

AdminEndpoint::AdminEndpoint(mg_context* context) : context_(context, mg_stop) {}

StatusOr<AdminEndpoint> AdminEndpoint::Start(const std::string& listen, Server& server) {
  // CivetWeb would take a bare port to mean every interface.
  if (listen.find(':') == std::string::npos)
    return InvalidArgument("--metrics-listen is {}, must be HOST:PORT", Quoted(listen));
  std::array<const char*, 7> options = {"listening_ports",    listen.c_str(), "num_threads", "4",
                                        "request_timeout_ms", "2000",         nullptr};
  mg_callbacks callbacks{};
  callbacks.begin_request = HandleHttp;
  if (mg_context* const context = mg_start(&callbacks, &server, options.data()))
    return AdminEndpoint(context);
  return Error(absl::StatusCode::kUnavailable, "cannot listen on {} for metrics", Quoted(listen));
}

int AdminEndpoint::port() const {
  mg_server_port port{};
  return mg_get_server_ports(context_.get(), 1, &port) == 1 ? port.port : 0;
}

}  // namespace smoothmap::server
