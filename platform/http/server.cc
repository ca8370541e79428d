#include "platform/http/server.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <event2/http.h>
#include <event2/listener.h>
#include <event2/thread.h>
#include <netdb.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "core/base/text.h"
#include "platform/posix/file.h"

namespace smoothmap {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

HttpRequest RequestOf(evhttp_request* given) {
  const auto header = [&](const char* name) -> std::optional<std::string> {
    const char* const value = evhttp_find_header(evhttp_request_get_input_headers(given), name);
    return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
  };
  const char* const path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(given));
  evbuffer* const input = evhttp_request_get_input_buffer(given);
  std::string body(evbuffer_get_length(input), '\0');
  evbuffer_remove(input, body.data(), body.size());
  return {evhttp_request_get_command(given) == EVHTTP_REQ_POST, path != nullptr ? path : "",
          header("Host").value_or(""), header("Origin"), std::move(body)};
}

void SendResponse(evhttp_request* request, const HttpResponse& response) {
  evkeyvalq* const headers = evhttp_request_get_output_headers(request);
  evhttp_add_header(headers, "Content-Type", response.type.c_str());
  evhttp_add_header(headers, "Content-Length", std::to_string(response.body.size()).c_str());
  evhttp_add_header(headers, "Connection", "close");
  for (const auto& [name, value] : response.headers)
    evhttp_add_header(headers, name.c_str(), value.c_str());
  if (evhttp_request_get_command(request) != EVHTTP_REQ_HEAD)
    evbuffer_add(evhttp_request_get_output_buffer(request), response.body.data(),
                 response.body.size());
  evhttp_send_reply(request, response.code, nullptr, nullptr);
}

// libevent's own lookup hides ::1 on a machine that has no other IPv6 address.
StatusOr<evconnlistener*> ListenOn(event_base* base, const HostAndPort& address) {
  addrinfo hints{};
  hints.ai_family = address.host.find(':') == std::string::npos ? AF_INET : AF_INET6;
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (const int code =
          getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found))
    return absl::UnavailableError(gai_strerror(code));
  const Owned<addrinfo> owned(found, freeaddrinfo);
  evconnlistener* const listener = evconnlistener_new_bind(
      base, nullptr, nullptr, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_REUSEABLE, -1,
      found->ai_addr, found->ai_addrlen);
  if (listener == nullptr) return LastSystemError();
  return listener;
}

int PortOf(evconnlistener* listener) {
  sockaddr_in6 address{};  // an IPv4 one has its port at the same place
  socklen_t size = sizeof(address);
  getsockname(evconnlistener_get_fd(listener), reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin6_port);
}

}  // namespace

// One thread does all that touches libevent, and workers run the handler. libevent keeps a request
// until it is answered, even if its peer has gone.
class HttpServer::Loop {
 public:
  explicit Loop(Handler handler) : handler_(std::move(handler)) {}

  ~Loop() {
    workers_.clear();
    if (thread_.joinable()) event_base_loopexit(base_.get(), nullptr);
  }

  Status Start(const HostAndPort& address, const Limits& limits) {
    constexpr size_t kWorkers = 4;
    constexpr size_t kMostHeaderBytes = size_t{64} << 10;  // cookies of all that ran on localhost
    if (base_ == nullptr || http_ == nullptr) return LastSystemError();
    SM_ASSIGN_OR_RETURN(evconnlistener* const listener, ListenOn(base_.get(), address));
    port_ = PortOf(listener);
    evhttp_bind_listener(http_.get(), listener);
    evhttp_set_allowed_methods(http_.get(), EVHTTP_REQ_GET | EVHTTP_REQ_HEAD | EVHTTP_REQ_POST);
    evhttp_set_max_headers_size(http_.get(), kMostHeaderBytes);
    evhttp_set_max_body_size(http_.get(), limits.body_bytes);
    idle_.tv_sec = limits.idle_seconds;
    evhttp_set_timeout_tv(http_.get(), &idle_);
    evhttp_set_gencb(http_.get(), Accept, this);
    for (size_t i = 0; i < kWorkers; ++i)
      workers_.emplace_back([this](const std::stop_token& stop) { Work(stop); });
    thread_ = std::jthread([this] { event_base_dispatch(base_.get()); });
    return OkStatus();
  }

  int port() const { return port_; }

 private:
  struct Exchange {
    evhttp_request* handle;
    HttpRequest request;
    HttpResponse response = {};
  };

  static void Accept(evhttp_request* handle, void* self) {
    Loop& loop = *static_cast<Loop*>(self);
    // libevent reads on, to notice a peer that goes. One that is silent from now on is not idle.
    bufferevent_set_timeouts(
        evhttp_connection_get_bufferevent(evhttp_request_get_connection(handle)), nullptr,
        &loop.idle_);
    const std::scoped_lock lock(loop.mutex_);
    loop.asked_.push_back({handle, RequestOf(handle)});
    loop.changed_.notify_one();
  }

  static void SendAnswers(evutil_socket_t /*socket*/, int16_t /*events*/, void* self) {
    Loop& loop = *static_cast<Loop*>(self);
    const std::scoped_lock lock(loop.mutex_);
    for (const Exchange& exchange : std::exchange(loop.answered_, {}))
      SendResponse(exchange.handle, exchange.response);
  }

  void Work(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, stop, [this] { return !asked_.empty(); })) {
      Exchange exchange = std::move(asked_.front());
      asked_.pop_front();
      lock.unlock();
      try {
        exchange.response = handler_(exchange.request);
      } catch (const std::exception& error) {
        exchange.response = {500, Printable(error.what())};
      }
      lock.lock();
      answered_.push_back(std::move(exchange));
      lock.unlock();
      event_active(wake_.get(), 0, 0);  // may wait for SendAnswers, which takes the lock
      lock.lock();
    }
  }

  Handler handler_;
  Owned<event_base> base_{event_base_new(), event_base_free};
  Owned<evhttp> http_{evhttp_new(base_.get()), evhttp_free};
  Owned<event> wake_{event_new(base_.get(), -1, 0, SendAnswers, this), event_free};
  int port_ = 0;
  timeval idle_{};

  std::mutex mutex_;  // guards both queues
  std::condition_variable_any changed_;
  std::deque<Exchange> asked_;
  std::deque<Exchange> answered_;
  std::vector<std::jthread> workers_;
  std::jthread thread_;
};

HttpServer::HttpServer(std::unique_ptr<Loop> loop) : loop_(std::move(loop)) {}
HttpServer::HttpServer(HttpServer&& other) noexcept = default;
HttpServer& HttpServer::operator=(HttpServer&& other) noexcept = default;
HttpServer::~HttpServer() = default;

StatusOr<HttpServer> HttpServer::Start(const HostAndPort& address, const Limits& limits,
                                       Handler handler) {
  evthread_use_pthreads();
  event_set_log_callback([](int /*severity*/, const char* /*message*/) {});
  auto loop = std::make_unique<Loop>(std::move(handler));
  if (const Status status = loop->Start(address, limits); !status.ok())
    return Error(absl::StatusCode::kUnavailable, "cannot listen on {}: {}", Quoted(address.Text()),
                 MessageOf(status));
  return HttpServer(std::move(loop));
}

int HttpServer::port() const { return loop_->port(); }

}  // namespace smoothmap
