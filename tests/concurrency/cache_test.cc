#include "server/cache/cache.h"

#include <atomic>
#include <future>
#include <latch>
#include <random>
#include <thread>

#include "tests/support/matchers.h"

namespace smoothmap::test {
namespace {

using server::Cache;

Artifact Number(int value, size_t bytes = 10) {
  return {std::make_shared<const int>(value), bytes};
}

int NumberIn(const StatusOr<Artifact>& artifact) {
  return *static_cast<const int*>(artifact.value().value.get());
}

int GetOr(Cache& cache, const std::string& key, int value, size_t bytes = 10) {
  return NumberIn(cache.Get(key, [&] { return Number(value, bytes); }, {}));
}

TEST(Cache, EvictsTheLeastRecentlyUsed) {
  Cache cache(30);
  for (const char* key : {"a", "b", "c", "a", "d"}) GetOr(cache, key, 1);
  EXPECT_EQ(cache.stats().bytes, 30);
  EXPECT_EQ(GetOr(cache, "a", 2), 1);
  EXPECT_EQ(GetOr(cache, "c", 2), 1);
  EXPECT_EQ(GetOr(cache, "b", 2), 2);
}

TEST(Cache, HandsOutButDoesNotKeepWhatCannotFit) {
  Cache cache(30);
  GetOr(cache, "small", 1);
  EXPECT_EQ(GetOr(cache, "huge", 7, 31), 7);
  EXPECT_EQ(GetOr(cache, "small", 2), 1);
  EXPECT_EQ(cache.stats().entries, 1);
}

TEST(Cache, AWaiterCanStopAndAnotherTakesOverFromAFailure) {
  Cache cache(100);
  std::latch computing(1);
  std::latch may_fail(1);
  auto leader = std::async(std::launch::async, [&] {
    return cache.Get("key",
                     [&]() -> StatusOr<Artifact> {
                       computing.count_down();
                       may_fail.wait();
                       throw std::runtime_error("gave up");
                     },
                     {});
  });
  computing.wait();
  auto waiter = std::async(std::launch::async, [&] { return GetOr(cache, "key", 5); });
  EXPECT_TRUE(absl::IsCancelled(cache
                                    .Get(
                                        "key", [] { return Number(1); }, [] { return true; })
                                    .status()));
  may_fail.count_down();
  EXPECT_THROW(leader.get().IgnoreError(), std::runtime_error);
  EXPECT_EQ(waiter.get(), 5);
}

TEST(Cache, NeverComputesAKeyTwiceAtOnceNorExceedsItsBudget) {
  Cache cache(55);
  std::array<std::atomic<int>, 12> computing{};
  std::vector<std::jthread> threads;
  for (unsigned seed = 0; seed < 8; ++seed) {
    threads.emplace_back([&, seed] {
      std::mt19937 random(seed);
      for (int step = 0; step < 500; ++step) {
        const int key = static_cast<int>(random() % computing.size());
        const auto compute = [&] {
          EXPECT_EQ(++computing[key], 1);
          std::this_thread::yield();
          --computing[key];
          return Number(key);
        };
        EXPECT_EQ(NumberIn(cache.Get(std::to_string(key), compute, {})), key);
        EXPECT_LE(cache.stats().bytes, 55);
        if (step % 50 == 0) cache.ErasePrefix("1");
      }
    });
  }
}

}  // namespace
}  // namespace smoothmap::test
