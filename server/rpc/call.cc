#include "server/rpc/call.h"

#include <new>

namespace smoothmap::server {

bool Call::PollCancellation() {
  // IsCancelled polls a completion queue: one thread at a time, and not too often.
  const std::unique_lock lock(poll_mutex_, std::try_to_lock);
  if (lock.owns_lock() && Clock::now() >= next_poll_) {
    if (context_.IsCancelled()) cancelled_ = true;
    next_poll_ = Clock::now() + std::chrono::milliseconds(5);
  }
  return cancelled_;
}

grpc::Status Call::Run(absl::FunctionRef<Status()> handler) {
  Status status;
  try {
    status = handler();
  } catch (const std::bad_alloc&) {
    status = absl::ResourceExhaustedError("the server ran out of memory");
  } catch (const std::exception& error) {
    status = absl::InternalError(error.what());
  }
  if (absl::IsCancelled(status) && std::chrono::system_clock::now() >= context_.deadline()) {
    status = absl::DeadlineExceededError("the deadline passed");
  }
  return {static_cast<grpc::StatusCode>(status.code()), MessageOf(status)};
}

}  // namespace smoothmap::server
