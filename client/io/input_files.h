#pragma once

#include <string>

#include "core/base/status.h"

namespace smoothmap {

// The files that a command may read: any, or only those in one folder and below it.
class InputFiles {
 public:
  InputFiles() = default;
  explicit InputFiles(std::string folder) : folder_(std::move(folder)) {}

  // Links count as where they lead.
  bool Allows(const std::string& path) const;
  // These fail with INVALID_ARGUMENT, and name the path.
  Status Check(const std::string& path) const;
  StatusOr<std::string> Read(const std::string& path) const;

 private:
  std::string folder_;  // empty for any
};

}  // namespace smoothmap
