#pragma once

#include <functional>

#include "core/base/status.h"

namespace smoothmap {

// Polled during long work, from any thread; true ends the work with CANCELLED. Once true
// it must stay true. May be empty.
using StopCheck = std::function<bool()>;

inline bool Stopped(const StopCheck& stop) { return stop && stop(); }

inline Status CheckStop(const StopCheck& stop) {
  return Stopped(stop) ? absl::CancelledError("stopped by the caller") : OkStatus();
}

}  // namespace smoothmap
