#include "platform/posix/file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <random>
#include <system_error>

namespace smoothmap {

Status LastSystemError() {
  const int number = errno;
  const std::string message = std::generic_category().message(number);
  if (number == ENOENT) return absl::NotFoundError(message);
  const bool full = number == ENOSPC || number == EDQUOT || number == EFBIG;
  return full ? absl::ResourceExhaustedError(message) : absl::UnavailableError(message);
}

std::string TemporaryName() {
  std::random_device random;
  return fmt::format(".smoothmap-{:08x}{:08x}.tmp", random(), random());
}

StatusOr<PosixFile> PosixFile::Open(const std::string& path, int flags) {
  const int descriptor = open(path.c_str(), flags | O_CLOEXEC, 0666);
  if (descriptor < 0) return LastSystemError();
  return PosixFile(descriptor);
}

StatusOr<PosixFile> PosixFile::InMemory() {
  const int descriptor = memfd_create("smoothmap", MFD_CLOEXEC);
  if (descriptor < 0) return LastSystemError();
  return PosixFile(descriptor);
}

StatusOr<size_t> PosixFile::Size() const {
  struct stat info {};
  if (fstat(descriptor_, &info) != 0) return LastSystemError();
  return S_ISREG(info.st_mode) ? static_cast<size_t>(info.st_size) : 0;
}

StatusOr<size_t> PosixFile::Read(std::span<char> buffer) const {
  size_t filled = 0;
  while (filled < buffer.size()) {
    const ssize_t count = read(descriptor_, buffer.data() + filled, buffer.size() - filled);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return LastSystemError();
    filled += std::max<ssize_t>(count, 0);
  }
  return filled;
}

StatusOr<std::string> PosixFile::ReadRest(size_t limit) const {
  SM_ASSIGN_OR_RETURN(const size_t expected, Size());
  std::string content;
  for (size_t step = expected + 1; std::max(expected, content.size()) <= limit; step = 1 << 16) {
    const size_t filled = content.size();
    content.resize(filled + step);
    SM_ASSIGN_OR_RETURN(const size_t count, Read({content.data() + filled, step}));
    content.resize(filled + count);
    if (count < step) return content;
  }
  return InvalidArgument("it is larger than the limit of {} bytes", limit);
}

Status PosixFile::Write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return LastSystemError();
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
  return OkStatus();
}

Status PosixFile::Sync() const { return fsync(descriptor_) == 0 ? OkStatus() : LastSystemError(); }

Status PosixFile::Close() {
  if (descriptor_ < 0 || close(std::exchange(descriptor_, -1)) == 0) return OkStatus();
  return LastSystemError();
}

}  // namespace smoothmap
