#pragma once

#include <grpcpp/server_context.h>

#include <atomic>
#include <chrono>
#include <mutex>

#include "core/base/stop.h"
#include "server/rpc/backend.h"

namespace smoothmap::server {

// One RPC in progress.
class Call {
 public:
  using Clock = std::chrono::steady_clock;

  Call(grpc::ServerContext& context, Backend& backend) : context_(context), backend_(backend) {}

  Backend& backend() const { return backend_; }
  double ElapsedSeconds() const {
    return std::chrono::duration<double>(Clock::now() - begun_).count();
  }

  // True once the caller has gone or its deadline has passed. Cheap, and safe on any thread.
  const StopCheck& stop() const { return stop_; }

  template <typename Writer, typename Message>
  Status Send(Writer& writer, const Message& message) {
    return writer.Write(message) ? OkStatus() : absl::CancelledError("the caller has gone");
  }

  template <typename Reader, typename Message>
  bool Receive(Reader& reader, Message& message) {
    return reader.Read(&message);
  }

  // Runs a handler, and turns its outcome, exceptions included, into the call's status.
  grpc::Status Run(absl::FunctionRef<Status()> handler);

 private:
  bool PollCancellation();

  grpc::ServerContext& context_;
  Backend& backend_;
  const Clock::time_point begun_ = Clock::now();
  const StopCheck stop_ = [this] { return PollCancellation(); };
  std::atomic<bool> cancelled_ = false;
  std::mutex poll_mutex_;
  Clock::time_point next_poll_;  // guarded by poll_mutex_
};

}  // namespace smoothmap::server
