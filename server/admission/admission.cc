#include "server/admission/admission.h"

#include <absl/cleanup/cleanup.h>

#include <chrono>
#include <set>

namespace smoothmap::server {

Ticket::~Ticket() {
  if (admission_ == nullptr) return;
  const std::scoped_lock lock(admission_->mutex_);
  admission_->used_.bytes -= bytes_;
  admission_->used_.workers -= worker_ ? 1 : 0;
  admission_->changed_.notify_all();
}

Status Ticket::Grow(size_t bytes) {
  if (bytes <= bytes_) return OkStatus();
  SM_RETURN_IF_ERROR(admission_->CheckFits(bytes));
  const std::scoped_lock lock(admission_->mutex_);
  size_t& used = admission_->used_.bytes;
  if (used - bytes_ + bytes > admission_->capacity_.bytes) {
    return absl::UnavailableError(
        "the server's memory is in use; retry later, or send vertex_count and triangle_count first "
        "to wait in line");
  }
  used += bytes - std::exchange(bytes_, bytes);
  return OkStatus();
}

Status Admission::CheckFits(size_t bytes) const {
  if (bytes <= capacity_.bytes) return OkStatus();
  return Error(absl::StatusCode::kResourceExhausted,
               "this needs about {} MiB of memory, and the server's limit for work is {} MiB; see "
               "its --memory",
               (bytes >> 20) + 1, capacity_.bytes >> 20);
}

// An upload may pass jobs that only lack a worker, if it leaves the first of them its memory.
bool Admission::MayRun(Queue::const_iterator waiter) const {
  const bool first = waiter == queue_.begin();
  if (waiter->worker && (!first || used_.workers >= capacity_.workers)) return false;
  return used_.bytes + waiter->bytes + (first ? 0 : queue_.front().bytes) <= capacity_.bytes;
}

Status Admission::CheckQueue() const {
  size_t bytes = 0;
  std::set<const void*> counted;
  for (const Demand& demand : queue_) {
    bytes += demand.request_bytes;
    for (const auto& [address, size] : demand.files)
      bytes += counted.insert(address).second ? size : 0;
  }
  if (queue_.size() <= capacity_.queue_length && bytes <= capacity_.queue_bytes) return OkStatus();
  return Error(absl::StatusCode::kUnavailable,
               "the queue is full, with {} waiting and a limit of {} calls or {} MiB; retry later",
               queue_.size() - 1, capacity_.queue_length, capacity_.queue_bytes >> 20);
}

StatusOr<Ticket> Admission::Enter(const Demand& demand,
                                  const std::function<Status(size_t)>& on_position,
                                  const StopCheck& stop) {
  SM_RETURN_IF_ERROR(CheckFits(demand.bytes));
  std::unique_lock lock(mutex_);
  const auto waiter = queue_.insert(queue_.end(), demand);
  const absl::Cleanup leave = [&] {
    if (!lock.owns_lock()) lock.lock();
    queue_.erase(waiter);
    changed_.notify_all();
  };
  if (!MayRun(waiter)) SM_RETURN_IF_ERROR(CheckQueue());
  for (size_t told = 0; !MayRun(waiter);) {
    const size_t position = 1 + std::distance(queue_.begin(), waiter);
    lock.unlock();
    if (std::exchange(told, position) != position && on_position)
      SM_RETURN_IF_ERROR(on_position(position));
    SM_RETURN_IF_ERROR(CheckStop(stop));
    lock.lock();
    if (!MayRun(waiter)) changed_.wait_for(lock, std::chrono::milliseconds(50));
  }
  used_.bytes += demand.bytes;
  used_.workers += demand.worker ? 1 : 0;
  return Ticket(*this, demand);
}

Admission::Stats Admission::stats() const {
  const std::scoped_lock lock(mutex_);
  return {used_.bytes, used_.workers, queue_.size()};
}

}  // namespace smoothmap::server
