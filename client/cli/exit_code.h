#pragma once

#include <new>
#include <string_view>

#include "core/base/status.h"

namespace smoothmap::cli {

// Scripts depend on these numbers.
enum class ExitCode {
  kOk = 0,
  kInternal = 1,
  kUsage = 2,
  kBadInput = 3,
  kUnavailable = 4,
  kTimeout = 5,
  kCannotWrite = 6,
  kWarnings = 7,
  kDenied = 8,
  kTooLarge = 9,
  kSomePairsFailed = 10,
};

inline constexpr std::string_view kExitCodeHelp =
    "Exit codes:\n"
    "  0 done             4 server unreachable or busy   8 access refused\n"
    "  1 internal error   5 timed out or cancelled       9 too large for the server\n"
    "  2 wrong usage      6 cannot write an output      10 some pairs of a batch failed\n"
    "  3 bad input        7 warnings, with --strict";

// For a mistake on the command line that only shows after parsing.
inline Status UsageError(const std::string& message) {
  return absl::FailedPreconditionError(message);
}

// What body() returns, or the exception that it throws as an error.
template <typename Body>
auto Guarded(const Body& body) -> decltype(body()) try {
  return body();
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("out of memory");
} catch (const std::exception& error) {
  return absl::InternalError(error.what());
}

inline ExitCode ExitCodeOf(const Status& status) {
  switch (status.code()) {
    case absl::StatusCode::kOk:
      return ExitCode::kOk;
    case absl::StatusCode::kFailedPrecondition:
      return ExitCode::kUsage;
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kNotFound:
      return ExitCode::kBadInput;
    case absl::StatusCode::kUnavailable:
    case absl::StatusCode::kUnimplemented:
      return ExitCode::kUnavailable;
    case absl::StatusCode::kDeadlineExceeded:
    case absl::StatusCode::kCancelled:
      return ExitCode::kTimeout;
    case absl::StatusCode::kDataLoss:
      return ExitCode::kCannotWrite;
    case absl::StatusCode::kUnauthenticated:
    case absl::StatusCode::kPermissionDenied:
      return ExitCode::kDenied;
    case absl::StatusCode::kResourceExhausted:
      return ExitCode::kTooLarge;
    default:
      return ExitCode::kInternal;
  }
}

}  // namespace smoothmap::cli
