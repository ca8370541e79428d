// Lets work in by its estimated memory, first come first served:
//
//   SM_ASSIGN_OR_RETURN(const Ticket ticket, admission.Enter({.bytes = estimate}, on_position,
//   stop));
#pragma once

#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <vector>

#include "core/base/stop.h"

namespace smoothmap::server {

class Admission;

struct Demand {
  struct Held {
    const void* address;
    size_t bytes;
  };

  size_t bytes = 0;
  bool worker = true;            // an upload mostly waits for the network, and needs none
  size_t request_bytes = 0;      // what the call already holds while it waits
  std::vector<Held> files = {};  // likewise, but others may hold the same ones
};

// Gives its share back when it ends.
class Ticket {
 public:
  Ticket(Ticket&& other) noexcept
      : admission_(std::exchange(other.admission_, nullptr)),
        bytes_(other.bytes_),
        worker_(other.worker_) {}
  Ticket& operator=(Ticket&&) = delete;
  ~Ticket();

  // Raises the share to `bytes` at once or not at all: two that waited could wait for each other.
  Status Grow(size_t bytes);

 private:
  friend class Admission;
  Ticket(Admission& admission, const Demand& demand)
      : admission_(&admission), bytes_(demand.bytes), worker_(demand.worker) {}

  Admission* admission_;
  size_t bytes_;
  bool worker_;
};

class Admission {
 public:
  struct Capacity {
    size_t bytes;
    size_t workers;
    size_t queue_length;
    size_t queue_bytes;  // of the waiting requests together
  };
  struct Stats {
    size_t bytes = 0;
    size_t workers = 0;
    size_t waiting = 0;
  };

  explicit Admission(const Capacity& capacity) : capacity_(capacity) {}

  // Fails with RESOURCE_EXHAUSTED if the demand can never fit, and UNAVAILABLE if the queue is
  // full. `on_position` hears each new place in the queue, from 1; an error from it leaves the
  // queue.
  StatusOr<Ticket> Enter(const Demand& demand, const std::function<Status(size_t)>& on_position,
                         const StopCheck& stop);

  const Capacity& capacity() const { return capacity_; }
  Stats stats() const;

 private:
  friend class Ticket;
  using Queue = std::list<Demand>;

  Status CheckFits(size_t bytes) const;
  // These need the lock.
  bool MayRun(Queue::const_iterator waiter) const;
  Status CheckQueue() const;

  const Capacity capacity_;
  mutable std::mutex mutex_;  // guards all below
  std::condition_variable changed_;
  Queue queue_;
  Stats used_;
};

}  // namespace smoothmap::server
