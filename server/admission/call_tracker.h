// Knows the calls in progress: bounds their number, cuts off peers that stall, and drains.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <thread>

#include "core/base/status.h"

namespace smoothmap::server {

class CallTracker {
 public:
  using Clock = std::chrono::steady_clock;

  struct Entry {
    std::function<void()> cancel;
    Clock::time_point cancel_at = Clock::time_point::max();
  };
  using Handle = std::list<Entry>::iterator;

  explicit CallTracker(size_t most_calls);

  // Fails with UNAVAILABLE when full or draining. Each success needs an End.
  StatusOr<Handle> Begin(std::function<void()> cancel);
  void End(Handle call);

  // The call is cancelled at that time, unless another is set first.
  void CancelAt(Handle call, Clock::time_point time);

  void RefuseNewCalls();
  bool draining() const;
  // Returns whether all calls ended in time.
  bool WaitUntilIdle(Clock::duration timeout);

 private:
  void Watch(const std::stop_token& stop);

  const size_t most_calls_;
  mutable std::mutex mutex_;  // guards calls_ and draining_
  std::condition_variable_any ended_;
  std::list<Entry> calls_;
  bool draining_ = false;
  std::jthread watchdog_;
};

}  // namespace smoothmap::server
