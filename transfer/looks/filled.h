#pragma once

#include <algorithm>
#include <vector>

#include "core/base/stop.h"

namespace smoothmap {

// Only to touch the memory of a large texture takes a second, so that too can be stopped.
template <typename T>
StatusOr<std::vector<T>> Filled(size_t count, const T& value, const StopCheck& stop) {
  constexpr size_t kStep = size_t{1} << 20;
  std::vector<T> values;
  values.reserve(count);
  while (values.size() < count) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    values.resize(std::min(count, values.size() + kStep), value);
  }
  return values;
}

}  // namespace smoothmap
