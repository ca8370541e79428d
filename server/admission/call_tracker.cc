#include "server/admission/call_tracker.h"

namespace smoothmap::server {

CallTracker::CallTracker(size_t most_calls)
    : most_calls_(most_calls), watchdog_([this](const std::stop_token& stop) { Watch(stop); }) {}

StatusOr<CallTracker::Handle> CallTracker::Begin(std::function<void()> cancel) {
  const std::scoped_lock lock(mutex_);
  if (draining_) return absl::UnavailableError("the server is shutting down; retry");
  if (calls_.size() >= most_calls_) {
    return Error(absl::StatusCode::kUnavailable,
                 "the server is at its limit of {} open calls; retry later", most_calls_);
  }
  return calls_.insert(calls_.end(), Entry{std::move(cancel)});
}

void CallTracker::End(Handle call) {
  const std::scoped_lock lock(mutex_);
  calls_.erase(call);
  if (draining_) ended_.notify_all();
}

void CallTracker::CancelAt(Handle call, Clock::time_point time) {
  const std::scoped_lock lock(mutex_);
  call->cancel_at = time;
}

void CallTracker::RefuseNewCalls() {
  const std::scoped_lock lock(mutex_);
  draining_ = true;
}

bool CallTracker::draining() const {
  const std::scoped_lock lock(mutex_);
  return draining_;
}

bool CallTracker::WaitUntilIdle(Clock::duration timeout) {
  std::unique_lock lock(mutex_);
  return ended_.wait_for(lock, timeout, [this] { return calls_.empty(); });
}

void CallTracker::Watch(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!ended_.wait_for(lock, stop, std::chrono::milliseconds(200),
                          [&] { return stop.stop_requested(); })) {
    for (Entry& call : calls_) {
      if (call.cancel_at > Clock::now()) continue;
      call.cancel_at = Clock::time_point::max();
      call.cancel();  // under the lock, so that the call cannot end meanwhile
    }
  }
}

}  // namespace smoothmap::server
