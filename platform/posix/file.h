// A file descriptor that closes itself. Errors carry the system's wording alone: NOT_FOUND for a
// missing file, RESOURCE_EXHAUSTED for a full disk, and else UNAVAILABLE.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "core/base/status.h"

namespace smoothmap {

class PosixFile {
 public:
  // `flags` are those of open(2).
  static StatusOr<PosixFile> Open(const std::string& path, int flags);
  // One without a name, to read and write.
  static StatusOr<PosixFile> InMemory();

  PosixFile(PosixFile&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  PosixFile& operator=(PosixFile&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~PosixFile() { Close().IgnoreError(); }

  int descriptor() const { return descriptor_; }
  // 0 for a pipe or device.
  StatusOr<size_t> Size() const;

  // Fills `buffer` unless the file ends first, and returns the bytes read.
  StatusOr<size_t> Read(std::span<char> buffer) const;
  StatusOr<std::string> ReadRest(size_t limit) const;
  Status Write(std::string_view bytes) const;
  Status Sync() const;
  Status Close();

 private:
  explicit PosixFile(int descriptor) : descriptor_(descriptor) {}

  int descriptor_;
};

// The error that errno names.
Status LastSystemError();

// A hidden file name that no other writer will pick.
std::string TemporaryName();

}  // namespace smoothmap
