#pragma once

#include <functional>

#include "core/base/status.h"

namespace smoothmap {

// Asked before so many more bytes of memory are taken, which lets a server keep to its budget. An
// error ends the work. May be empty.
using Allowance = std::function<Status(size_t bytes)>;

inline Status Ask(const Allowance& allowance, size_t bytes) {
  return allowance ? allowance(bytes) : OkStatus();
}

}  // namespace smoothmap
