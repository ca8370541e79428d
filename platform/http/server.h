// Plain HTTP on one address, through libevent:
//
//   SM_ASSIGN_OR_RETURN(const HttpServer server, HttpServer::Start({"::1", 0}, {}, handler));
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/status.h"
#include "platform/posix/address.h"

namespace smoothmap {

struct HttpRequest {
  bool is_post = false;  // or else GET or HEAD
  std::string path;      // without the query, and not decoded
  std::string host;
  std::optional<std::string> origin;
  std::string body;
};

struct HttpResponse {
  int code = 200;
  std::string body;
  std::string type = "text/plain; charset=utf-8";
  std::vector<std::pair<std::string, std::string>> headers = {};
};

class HttpServer {
 public:
  // Runs on any of several threads.
  using Handler = std::function<HttpResponse(const HttpRequest&)>;

  struct Limits {
    size_t body_bytes = 0;
    int idle_seconds = 2;
  };

  // Fails with UNAVAILABLE.
  static StatusOr<HttpServer> Start(const HostAndPort& address, const Limits& limits,
                                    Handler handler);

  HttpServer(HttpServer&& other) noexcept;
  HttpServer& operator=(HttpServer&& other) noexcept;
  ~HttpServer();  // waits for the handlers that are running

  int port() const;

 private:
  class Loop;
  explicit HttpServer(std::unique_ptr<Loop> loop);

  std::unique_ptr<Loop> loop_;
};

}  // namespace smoothmap
