#pragma once

#include <string>
#include <string_view>

#include "core/base/status.h"

namespace smoothmap {

struct FilterResult {
  int exit_code = 0;
  int signal = 0;  // that ended it, or else 0
  std::string output;
};

// Runs the program of that name that lies beside this one, or else on the PATH, with `input` as its
// standard input. What it says on standard error is dropped. Fails only if it cannot be run.
StatusOr<FilterResult> RunFilter(const std::string& name, std::string_view input);

}  // namespace smoothmap
