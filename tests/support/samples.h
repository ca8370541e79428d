#pragma once

#include <absl/strings/str_replace.h>

#include "client/io/file.h"
#include "tests/support/local_core.h"

namespace smoothmap::test {

inline std::string SamplePath(const std::string& name) { return SMOOTHMAP_SAMPLES "/" + name; }

inline std::string Sample(const std::string& name) { return Must(ReadFile(SamplePath(name))); }

inline std::string Replaced(const std::string& text, const std::string& from,
                            const std::string& to) {
  if (text.find(from) == std::string::npos) throw std::logic_error("nothing to replace: " + from);
  return absl::StrReplaceAll(text, {{from, to}});
}

}  // namespace smoothmap::test
