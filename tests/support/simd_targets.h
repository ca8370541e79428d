#pragma once

#include <absl/cleanup/cleanup.h>

#include "core/numeric/dense/dispatch.h"

namespace smoothmap::test {

// Calls body(name) with dispatch held to each instruction set that this machine has.
template <typename Body>
void ForEachSimdTarget(const Body& body) {
  constexpr std::array kNames = {"baseline", "SSE4", "AVX2", "AVX-512"};
  const Simd widest = SimdInUse();
  const absl::Cleanup restore = [widest] { SimdInUse() = widest; };
  for (size_t level = 0; level <= static_cast<size_t>(widest); ++level) {
    SimdInUse() = static_cast<Simd>(level);
    body(kNames[level]);
  }
}

}  // namespace smoothmap::test
