#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/base/status.h"

namespace smoothmap::test {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

inline testing::AssertionResult Fails(const Status& status, absl::StatusCode code,
                                      const std::vector<std::string>& words = {}) {
  if (status.code() != code) return testing::AssertionFailure() << "the status is " << status;
  for (const std::string& word : words) {
    if (MessageOf(status).find(word) != std::string::npos) continue;
    return testing::AssertionFailure() << status << " does not say " << word;
  }
  return testing::AssertionSuccess();
}

// Whether `result` is INVALID_ARGUMENT, with a message that holds all the words.
template <typename T>
testing::AssertionResult Refused(const StatusOr<T>& result, const std::vector<std::string>& words) {
  return Fails(result.status(), absl::StatusCode::kInvalidArgument, words);
}

}  // namespace smoothmap::test
