// Errors are absl::Status values whose message names the field, the value and the bound:
//
//   if (k > kMax) return InvalidArgument("k is {}, must be at most {}", k, kMax);
//   SM_ASSIGN_OR_RETURN(const auto basis, shape.Basis(k));
#pragma once

#include <absl/status/status.h>
#include <absl/status/statusor.h>
#include <fmt/core.h>

#include <string>
#include <string_view>
#include <utility>

namespace smoothmap {

using absl::OkStatus;
using absl::Status;
using absl::StatusOr;

template <typename... Args>
Status Error(absl::StatusCode code, fmt::format_string<Args...> format, Args&&... args) {
  return {code, fmt::format(format, std::forward<Args>(args)...)};
}

template <typename... Args>
Status InvalidArgument(fmt::format_string<Args...> format, Args&&... args) {
  return Error(absl::StatusCode::kInvalidArgument, format, std::forward<Args>(args)...);
}

inline std::string MessageOf(const Status& status) {
  return {status.message().data(), status.message().size()};
}

// The same error, with "place: " before its message.
inline Status At(std::string_view place, const Status& status) {
  return status.ok() ? status : Error(status.code(), "{}: {}", place, MessageOf(status));
}

}  // namespace smoothmap

#define SM_RETURN_IF_ERROR(expression)                            \
  do {                                                            \
    if (absl::Status sm_status = (expression); !sm_status.ok()) { \
      return sm_status;                                           \
    }                                                             \
  } while (false)

#define SM_JOIN_TOKENS(a, b) a##b
#define SM_JOIN(a, b) SM_JOIN_TOKENS(a, b)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define SM_ASSIGN_OR_RETURN(target, ...)                                                \
  auto SM_JOIN(sm_result, __LINE__) = (__VA_ARGS__);                                    \
  if (!SM_JOIN(sm_result, __LINE__).ok()) return SM_JOIN(sm_result, __LINE__).status(); \
  target = *std::move(SM_JOIN(sm_result, __LINE__))
// NOLINTEND(bugprone-macro-parentheses)
