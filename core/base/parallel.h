// Threading. Work is always cut at the same places, so results never depend on the thread count.
#pragma once

#include <absl/functional/function_ref.h>

#include <cstddef>

#include "core/base/stop.h"

namespace smoothmap {

// Calls body(begin, end) for each run of `block` items of [0, count).
void ForEachBlock(size_t count, size_t block, absl::FunctionRef<void(size_t, size_t)> body);

// Calls body(i) for each i in [0, count); for bodies that take well under a microsecond.
template <typename Body>
void ForEachIndex(size_t count, const Body& body) {
  ForEachBlock(count, 2048, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) body(i);
  });
}

// The same, for a loop that may be long. After a stop, some calls are left out.
template <typename Body>
Status ForEachIndex(size_t count, const StopCheck& stop, const Body& body) {
  ForEachBlock(count, 2048, [&](size_t begin, size_t end) {
    for (size_t i = Stopped(stop) ? end : begin; i < end; ++i) body(i);
  });
  return CheckStop(stop);
}

// Calls body(0) and body(1) side by side, for two meshes or two directions. Returns the first
// error.
Status ForBoth(absl::FunctionRef<Status(size_t)> body);

// Likewise body(i) for each i in [0, count).
Status ForEachTask(size_t count, absl::FunctionRef<Status(size_t)> body);

// Runs `body` so that its thread picks up no outside task while it waits. Needed wherever other
// tasks may block on the result.
void RunIsolated(absl::FunctionRef<void()> body);

}  // namespace smoothmap
