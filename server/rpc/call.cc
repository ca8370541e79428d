#include "server/rpc/call.h"

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <new>
#include <random>

#include "core/base/text.h"
#include "platform/posix/memory.h"

namespace smoothmap::server {
namespace {

// The caller's own, if it is fit for a header and a log.
std::string RequestId(const grpc::ServerContext& context) {
  if (const auto given = context.client_metadata().find("x-request-id");
      given != context.client_metadata().end()) {
    std::string id(given->second.data(), given->second.size());
    if (!id.empty() && id.size() <= 128 &&
        std::ranges::all_of(id, [](char c) { return c > ' ' && c <= '~'; }))
      return id;
  }
  std::random_device random;
  return fmt::format("{:08x}{:08x}", random(), random());
}

}  // namespace

Status CheckLimit(std::string_view what, size_t value, size_t limit, std::string_view flag) {
  if (value <= limit) return OkStatus();
  return InvalidArgument("{} is {}, past this server's limit of {} ({})", what, value, limit, flag);
}

bool Call::PollCancellation() {
  // IsCancelled polls a completion queue: one thread at a time, and not too often.
  const std::unique_lock lock(poll_mutex_, std::try_to_lock);
  if (lock.owns_lock() && Clock::now() >= next_poll_) {
    if (context_.IsCancelled()) cancelled_ = true;
    next_poll_ = Clock::now() + std::chrono::milliseconds(5);
  }
  return cancelled_ || stalled_;
}

bool Call::WaitForPeer(absl::FunctionRef<bool()> transfer) {
  // One wait may last the stall time. So that a trickle cannot hold on for ever, all waits together
  // get twice that, and what their bytes would take on a very slow line.
  constexpr double kSlowestBytesPerSecond = 32 << 10;
  const Seconds stall(backend_.config.stall_seconds);
  const Seconds left =
      2 * stall + Seconds(static_cast<double>(bytes_moved_) / kSlowestBytesPerSecond) - waited_;
  const Clock::time_point start = Clock::now();
  backend_.calls.CancelAt(
      handle_, start + std::chrono::duration_cast<Clock::duration>(std::min(stall, left)));
  const bool ok = transfer();
  backend_.calls.CancelAt(handle_, Clock::time_point::max());
  waited_ += Clock::now() - start;
  return ok;
}

Status Call::RunGuarded(absl::FunctionRef<Status()> handler) try {
  SM_RETURN_IF_ERROR(backend_.access.Check(context_));
  SM_ASSIGN_OR_RETURN(handle_, backend_.calls.Begin([this] {
    stalled_ = true;
    context_.TryCancel();
  }));
  const absl::Cleanup end = [this] { backend_.calls.End(handle_); };
  return handler();
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("the server ran out of memory");
} catch (const std::exception& error) {
  return absl::InternalError(error.what());
}

grpc::Status Call::Run(const std::string& rpc, absl::FunctionRef<Status()> handler) {
  const std::string id = RequestId(context_);
  context_.AddInitialMetadata("x-request-id", id);
  fields_ = {{"request_id", id}, {"peer", context_.peer()}};
  Status status = RunGuarded(handler);
  if (absl::IsCancelled(status) && stalled_)
    status = absl::CancelledError("the caller stalled (--stall-timeout)");
  if (absl::IsCancelled(status) && std::chrono::system_clock::now() >= context_.deadline()) {
    status = absl::DeadlineExceededError("the deadline passed");
  }
  backend_.telemetry.CallEnded(rpc, status, ElapsedSeconds(), std::move(fields_));
  if (ResidentMemory() > backend_.resources.memory_bytes / 4 * 3) ReleaseFreeMemory();
  // A client refuses trailers past 8 KiB, and a byte may take three there.
  return {static_cast<grpc::StatusCode>(status.code()),
          Printable(MessageOf(status).substr(0, 2000))};
}

}  // namespace smoothmap::server
