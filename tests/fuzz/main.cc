// libFuzzer's entry point. FUZZ_TARGET names the target; scripts/fuzz runs them.
#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/targets.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using smoothmap::test::FuzzTarget;
  static const char* const kName = std::getenv("FUZZ_TARGET");
  const auto targets = smoothmap::test::FuzzTargets();
  const auto target = std::ranges::find(targets, kName != nullptr ? kName : "", &FuzzTarget::name);
  if (target == targets.end()) std::abort();
  target->run({reinterpret_cast<const char*>(data), size});
  return 0;
}
