#include <absl/cleanup/cleanup.h>
#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <thread>

#include "platform/http/server.h"
#include "tests/support/matchers.h"

namespace smoothmap::test {
namespace {

// Until the peer closes, with a pause after each mebibyte.
size_t BytesReadSlowly(int port, std::string_view request) {
  const int peer = socket(AF_INET, SOCK_STREAM, 0);
  const absl::Cleanup close_it = [peer] { close(peer); };
  const int window = 1 << 16;
  setsockopt(peer, SOL_SOCKET, SO_RCVBUF, &window, sizeof(window));
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
  if (connect(peer, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) != 0 ||
      send(peer, request.data(), request.size(), 0) < 0)
    return SIZE_MAX;
  std::vector<char> buffer(size_t{1} << 20);
  size_t total = 0;
  for (ssize_t got = 0; (got = recv(peer, buffer.data(), buffer.size(), MSG_WAITALL)) > 0;) {
    total += got;
    std::this_thread::sleep_for(std::chrono::milliseconds(150));
  }
  return total;
}

TEST(HttpServer, ADownloadMayOutlastTheIdleTimeButARequestMayNot) {
  constexpr size_t kBytes = size_t{24} << 20;
  const HttpServer server = Must(HttpServer::Start(
      {"127.0.0.1", 0}, {.idle_seconds = 2},
      [](const HttpRequest& /*asked*/) { return HttpResponse{.body = std::string(kBytes, 'x')}; }));
  EXPECT_THAT(BytesReadSlowly(server.port(), "GET / HTTP/1.1\r\nHost: a\r\n\r\n"),
              testing::AllOf(testing::Gt(kBytes), testing::Lt(kBytes + 1000)));
  EXPECT_EQ(BytesReadSlowly(server.port(), "GET / HTTP/1.1\r\n"), 0);
}

}  // namespace
}  // namespace smoothmap::test
