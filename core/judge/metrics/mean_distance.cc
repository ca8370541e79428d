#include "core/judge/metrics/mean_distance.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <random>

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

constexpr size_t kMostExactItems = 50'000;
constexpr size_t kDefaultSamples = 20'000;
constexpr size_t kSamplingWork = 30'000'000;  // vertices visited

// Lends PathFinders to tasks, since each holds an array as long as the surface.
class FinderPool {
 public:
  explicit FinderPool(const Surface& surface) : surface_(surface) {}

  std::unique_ptr<PathFinder> Take() {
    const std::scoped_lock lock(mutex_);
    if (idle_.empty()) return std::make_unique<PathFinder>(surface_);
    std::unique_ptr<PathFinder> finder = std::move(idle_.back());
    idle_.pop_back();
    return finder;
  }

  void Return(std::unique_ptr<PathFinder> finder) {
    const std::scoped_lock lock(mutex_);
    idle_.push_back(std::move(finder));
  }

  // Only while none is lent.
  size_t Work() const {
    size_t work = 0;
    for (const auto& finder : idle_) work += finder->work();
    return work;
  }

 private:
  const Surface& surface_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<PathFinder>> idle_;
};

std::vector<uint32_t> DrawItems(std::span<const double> weights, size_t count) {
  std::vector<double> cumulative(weights.size());
  std::partial_sum(weights.begin(), weights.end(), cumulative.begin());
  std::mt19937 random(1);
  std::vector<uint32_t> items(count);
  for (uint32_t& item : items) {
    const double position = std::ldexp(random(), -32) * cumulative.back();
    item = std::ranges::lower_bound(cumulative, position) - cumulative.begin();
  }
  return items;
}

void SummariseSample(MeanDistance& result) {
  result.samples = result.distances.size();
  const auto count = static_cast<double>(result.samples);
  for (const double distance : result.distances) result.mean += distance / count;
  double squares = 0;
  for (const double distance : result.distances) squares += std::pow(distance - result.mean, 2);
  result.standard_error = std::sqrt(squares / (count * std::max(count - 1, 1.0)));
}

}  // namespace

StatusOr<MeanDistance> MeasureMean(const DistanceTask& task,
                                   const std::function<Status(double)>& on_progress,
                                   const StopCheck& stop) {
  const size_t count = task.weights.size();
  const bool exact = task.samples == 0 || count <= task.samples.value_or(kMostExactItems);
  const std::vector<uint32_t> items =
      exact ? Iota(count) : DrawItems(task.weights, task.samples.value_or(kDefaultSamples));
  const size_t batch = exact ? std::max<size_t>(2048, count / 50) : 250;

  MeanDistance result;
  FinderPool pool(task.surface);
  while (result.distances.size() < items.size()) {
    const size_t done = result.distances.size();
    if (!exact && !task.samples.has_value() && pool.Work() > kSamplingWork) break;
    result.distances.resize(std::min(items.size(), done + batch));
    ForEachBlock(result.distances.size() - done, 32, [&](size_t begin, size_t end) {
      std::unique_ptr<PathFinder> finder = pool.Take();
      for (size_t i = done + begin; i < done + end && !Stopped(stop); ++i) {
        result.distances[i] = task.measure(*finder, items[i]);
      }
      pool.Return(std::move(finder));
    });
    SM_RETURN_IF_ERROR(CheckStop(stop));
    SM_RETURN_IF_ERROR(on_progress(static_cast<double>(result.distances.size()) /
                                   static_cast<double>(items.size())));
  }
  if (exact) {
    result.mean =
        std::inner_product(task.weights.begin(), task.weights.end(), result.distances.begin(), 0.0);
  } else {
    SummariseSample(result);
  }
  return result;
}

}  // namespace smoothmap
