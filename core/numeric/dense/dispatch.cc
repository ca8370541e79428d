#include "core/numeric/dense/dispatch.h"

namespace smoothmap {
namespace {

// By the features that Highway compiles each copy for. Every processor with AVX2 has F16C.
Simd WidestSimd() {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes"))
    return Simd::kBaseline;
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
      !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma"))
    return Simd::kSse4;
  if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512vl") ||
      !__builtin_cpu_supports("avx512dq") || !__builtin_cpu_supports("avx512bw"))
    return Simd::kAvx2;
  return Simd::kAvx512;
#else
  return Simd::kBaseline;
#endif
}

}  // namespace

Simd& SimdInUse() {
  static Simd simd = WidestSimd();
  return simd;
}

}  // namespace smoothmap
