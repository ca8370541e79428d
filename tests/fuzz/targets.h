// What the fuzzers run. Each takes any bytes, and aborts if what comes out breaks a promise.
#pragma once

#include <span>
#include <string_view>

namespace smoothmap::test {

struct FuzzTarget {
  std::string_view name;
  std::string_view sample_extensions;  // of the files in tests/samples to start from
  // Returns whether the input was accepted.
  bool (*run)(std::string_view bytes);
  int quick_trials = 1500;  // of each sample, in the tests
};

std::span<const FuzzTarget> FuzzTargets();

}  // namespace smoothmap::test
