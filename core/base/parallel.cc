#include "core/base/parallel.h"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <vector>

namespace smoothmap {

void ForEachBlock(size_t count, size_t block, absl::FunctionRef<void(size_t, size_t)> body) {
  if (count == 0) return;
  if (count <= block) return body(0, count);
  tbb::parallel_for(size_t{0}, (count + block - 1) / block,
                    [&](size_t i) { body(i * block, std::min(count, (i + 1) * block)); });
}

Status ForBoth(absl::FunctionRef<Status(size_t)> body) {
  Status first;
  Status second;
  tbb::parallel_invoke([&] { second = body(1); }, [&] { first = body(0); });
  return first.ok() ? second : first;
}

Status ForEachTask(size_t count, absl::FunctionRef<Status(size_t)> body) {
  std::vector<Status> statuses(count);
  ForEachBlock(count, 1, [&](size_t i, size_t /*end*/) { statuses[i] = body(i); });
  for (const Status& status : statuses) SM_RETURN_IF_ERROR(status);
  return OkStatus();
}

void RunIsolated(absl::FunctionRef<void()> body) { tbb::this_task_arena::isolate(body); }

}  // namespace smoothmap
