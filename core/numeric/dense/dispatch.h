// Chooses among the copies of a Highway kernel. Highway's own dispatch is in its shared library,
// which times the clock for 4 ms whenever a program starts; its headers need no library.
#pragma once

#include <array>
#include <cstddef>

namespace smoothmap {

enum class Simd { kBaseline, kSse4, kAvx2, kAvx512 };

// The widest that this processor has. Only tests and benchmarks lower it, while no kernel runs.
Simd& SimdInUse();

// `copies` are by Simd, and null where none was compiled.
template <typename Kernel>
Kernel WidestCopy(const std::array<Kernel, 4>& copies) {
  auto level = static_cast<size_t>(SimdInUse());
  while (copies[level] == nullptr) --level;
  return copies[level];
}

}  // namespace smoothmap

#define SM_DISPATCH(kernel)                                                            \
  ::smoothmap::WidestCopy<decltype(&HWY_STATIC_DISPATCH(kernel))>(                     \
      {&HWY_STATIC_DISPATCH(kernel), HWY_CHOOSE_SSE4(kernel), HWY_CHOOSE_AVX2(kernel), \
       HWY_CHOOSE_AVX3(kernel)})
