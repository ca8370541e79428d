#include <atomic>
#include <future>
#include <latch>
#include <random>

#include "server/admission/admission.h"
#include "server/admission/call_tracker.h"
#include "tests/support/matchers.h"

namespace smoothmap::test {
namespace {

using server::Admission;
using server::CallTracker;
using server::Demand;
using server::Ticket;

StatusOr<Ticket> EnterOrGiveUp(Admission& admission, const Demand& demand) {
  return admission.Enter(demand, {}, [] { return true; });
}

TEST(Admission, RefusesWhatCanNeverFitAndWhatCannotWait) {
  Admission admission({.bytes = 100, .workers = 2, .queue_length = 0, .queue_bytes = 0});
  EXPECT_TRUE(
      Fails(EnterOrGiveUp(admission, {101}).status(), absl::StatusCode::kResourceExhausted));
  StatusOr<Ticket> first = EnterOrGiveUp(admission, {60});
  EXPECT_TRUE(
      Fails(EnterOrGiveUp(admission, {50}).status(), absl::StatusCode::kUnavailable, {"retry"}));
  const StatusOr<Ticket> second = EnterOrGiveUp(admission, {10});
  EXPECT_TRUE(absl::IsUnavailable(EnterOrGiveUp(admission, {1}).status()));  // no worker is free
  EXPECT_TRUE(EnterOrGiveUp(admission, {30, false}).ok());
  EXPECT_TRUE(first->Grow(90).ok());
  EXPECT_TRUE(absl::IsUnavailable(first->Grow(91)));
  EXPECT_EQ(admission.stats().bytes, 100);
}

TEST(Admission, ASmallJobDoesNotPassALargeOneThatWaits) {
  Admission admission({.bytes = 100, .workers = 4, .queue_length = 4, .queue_bytes = 0});
  auto running = std::make_unique<StatusOr<Ticket>>(EnterOrGiveUp(admission, {50}));
  std::latch queued(1);
  const auto on_position = [&](size_t position) {
    EXPECT_EQ(position, 1);
    queued.count_down();
    return OkStatus();
  };
  auto large = std::async(std::launch::async,
                          [&] { return admission.Enter({90}, on_position, {}).status(); });
  queued.wait();
  EXPECT_TRUE(absl::IsCancelled(EnterOrGiveUp(admission, {10}).status()));
  EXPECT_TRUE(absl::IsCancelled(EnterOrGiveUp(admission, {10, false}).status()));
  running.reset();
  EXPECT_TRUE(large.get().ok());
}

TEST(Admission, AFileThatWaitersShareCountsOnce) {
  Admission admission({.bytes = 100, .workers = 1, .queue_length = 4, .queue_bytes = 50});
  const std::array<char, 2> files{};
  const Demand shared{.bytes = 1, .files = {{files.data(), 30}}};
  auto running = std::make_unique<StatusOr<Ticket>>(EnterOrGiveUp(admission, {1}));
  std::latch queued(1);
  const auto on_position = [&](size_t /*position*/) {
    queued.count_down();
    return OkStatus();
  };
  auto first = std::async(std::launch::async,
                          [&] { return admission.Enter(shared, on_position, {}).status(); });
  queued.wait();
  EXPECT_TRUE(absl::IsCancelled(EnterOrGiveUp(admission, shared).status()));  // so it was let in
  EXPECT_TRUE(Fails(EnterOrGiveUp(admission, {.bytes = 1, .files = {{&files[1], 30}}}).status(),
                    absl::StatusCode::kUnavailable, {"the queue is full"}));
  running.reset();
  EXPECT_TRUE(first.get().ok());
}

TEST(Admission, NeverExceedsItsCapacityAndEndsEmpty) {
  Admission admission({.bytes = 100, .workers = 3, .queue_length = 12, .queue_bytes = 0});
  std::atomic<size_t> bytes = 0;
  std::atomic<size_t> workers = 0;
  std::vector<std::jthread> threads(12);
  for (unsigned seed = 0; seed < threads.size(); ++seed) {
    threads[seed] = std::jthread([&, seed] {
      std::mt19937 random(seed);
      for (int step = 0; step < 300; ++step) {
        const Demand demand{1 + random() % 60, random() % 4 != 0};
        const bool impatient = random() % 5 == 0;
        const StatusOr<Ticket> ticket = admission.Enter(demand, {}, [&] { return impatient; });
        ASSERT_TRUE(ticket.ok() || impatient);
        if (!ticket.ok()) continue;
        EXPECT_LE(bytes += demand.bytes, 100);
        EXPECT_LE(workers += demand.worker ? 1 : 0, 3);
        std::this_thread::yield();
        workers -= demand.worker ? 1 : 0;
        bytes -= demand.bytes;
      }
    });
  }
  threads.clear();
  EXPECT_THAT(admission.stats(), testing::FieldsAre(0, 0, 0));
}

TEST(CallTracker, BoundsCancelsAndDrainsCalls) {
  CallTracker calls(1);
  std::latch cancelled(1);
  const CallTracker::Handle call = calls.Begin([&] { cancelled.count_down(); }).value();
  EXPECT_TRUE(Fails(calls.Begin({}).status(), absl::StatusCode::kUnavailable, {"limit of 1"}));
  calls.RefuseNewCalls();
  EXPECT_FALSE(calls.WaitUntilIdle({}));
  const std::jthread stalled([&] {
    cancelled.wait();
    calls.End(call);
  });
  calls.CancelAt(call, CallTracker::Clock::now());
  EXPECT_TRUE(calls.WaitUntilIdle(std::chrono::minutes(1)));
  EXPECT_TRUE(Fails(calls.Begin({}).status(), absl::StatusCode::kUnavailable, {"shutting down"}));
}

}  // namespace
}  // namespace smoothmap::test
