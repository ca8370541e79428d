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
  using Clock = CallTracker::Clock;

  Call(grpc::ServerContext& context, Backend& backend) : context_(context), backend_(backend) {}

  // Checks access, runs the handler, and turns its outcome, exceptions included, into the call's
  // status, metrics and log line.
  grpc::Status Run(const std::string& rpc, absl::FunctionRef<Status()> handler);

  Backend& backend() const { return backend_; }
  double ElapsedSeconds() const { return Seconds(Clock::now() - begun_).count(); }

  // True once the caller has gone or its deadline has passed. Cheap, and safe on any thread.
  const StopCheck& stop() const { return stop_; }

  // Sets a field of the log line.
  void Note(const std::string& name, const LogFields::value_type::second_type& value) {
    std::erase_if(fields_, [&](const auto& field) { return field.first == name; });
    fields_.emplace_back(name, value);
  }

  // Both cancel the call if the peer stalls.
  template <typename Writer, typename Message>
  Status Send(Writer& writer, const Message& message) {
    const bool sent = WaitForPeer([&] { return writer.Write(message); });
    bytes_moved_ += message.GetCachedSize();
    return sent ? OkStatus() : absl::CancelledError("the caller has gone");
  }

  template <typename Reader, typename Message>
  bool Receive(Reader& reader, Message& message) {
    const bool received = WaitForPeer([&] { return reader.Read(&message); });
    bytes_moved_ += message.ByteSizeLong();
    if (!received && context_.IsCancelled()) cancelled_ = true;
    return received;
  }

 private:
  using Seconds = std::chrono::duration<double>;

  Status RunGuarded(absl::FunctionRef<Status()> handler);
  bool WaitForPeer(absl::FunctionRef<bool()> transfer);
  bool PollCancellation();

  grpc::ServerContext& context_;
  Backend& backend_;
  const Clock::time_point begun_ = Clock::now();
  CallTracker::Handle handle_;
  LogFields fields_;
  size_t bytes_moved_ = 0;
  Seconds waited_{0};

  const StopCheck stop_ = [this] { return PollCancellation(); };
  std::atomic<bool> cancelled_ = false;
  std::atomic<bool> stalled_ = false;
  std::mutex poll_mutex_;
  Clock::time_point next_poll_;  // guarded by poll_mutex_
};

// INVALID_ARGUMENT if `value` is past the bound that the server's `flag` sets.
Status CheckLimit(std::string_view what, size_t value, size_t limit, std::string_view flag);

}  // namespace smoothmap::server
