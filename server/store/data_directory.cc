#include "server/store/data_directory.h"

#include <absl/cleanup/cleanup.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "core/base/bytes.h"
#include "core/base/sha256.h"
#include "core/base/text.h"

namespace smoothmap::server {
namespace {

namespace fs = std::filesystem;

constexpr std::array<char, 8> kMagic = {'s', 'm', 'o', 'o', 't', 'h', 'm', 'p'};
constexpr uint32_t kFormatVersion = 1;

// The same in every version, so that a newer file is never taken for a damaged one.
struct Header {
  std::array<char, 8> magic;
  uint32_t version;
  uint32_t description_bytes;
  uint64_t body_bytes;
  std::array<char, 64> body_digest;
  std::array<char, 64> digest;  // of the fields above and the description
};
static_assert(sizeof(Header) == 152);

std::string HeaderDigest(const Header& header, std::string_view description) {
  return Sha256({BytesIn(std::span(&header, 1)).substr(0, offsetof(Header, digest)), description});
}

Status DiskError(const Status& status) {
  if (status.ok()) return status;
  if (absl::IsResourceExhausted(status)) return At("the server's disk is full", status);
  return absl::UnavailableError("the server's data directory failed: " + MessageOf(status));
}

}  // namespace

std::vector<fs::path> FilesIn(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    files.push_back(entry->path());
  }
  return files;
}

StatusOr<DataDirectory> DataDirectory::Open(const fs::path& root, DamageReport on_damage) {
  for (const char* folder : {"meshes", "bases", "damaged", "incoming"}) {
    std::error_code error;
    fs::create_directories(root / folder, error);
    if (!error && access((root / folder).c_str(), W_OK) != 0)
      error.assign(errno, std::generic_category());
    if (error) return InvalidArgument("--data-dir {}: {}", Quoted(root.string()), error.message());
  }
  // A live writer, perhaps another replica, holds a lock on its file.
  for (const fs::path& path : FilesIn(root / "incoming")) {
    const StatusOr<PosixFile> file = PosixFile::Open(path, O_RDWR);
    if (file.ok() && flock(file->descriptor(), LOCK_EX | LOCK_NB) == 0) unlink(path.c_str());
  }
  DataDirectory directory(root, std::move(on_damage));
  SM_RETURN_IF_ERROR(directory.SyncFolder(root));
  return directory;
}

Status DataDirectory::SyncFolder(const fs::path& folder) const {
  const StatusOr<PosixFile> file = PosixFile::Open(folder, O_RDONLY | O_DIRECTORY);
  return DiskError(file.ok() ? file->Sync() : file.status());
}

Status DataDirectory::Write(const fs::path& path, std::string_view description,
                            const std::vector<std::string_view>& body, bool durable) const {
  Header header{kMagic, kFormatVersion, static_cast<uint32_t>(description.size()), 0, {}, {}};
  for (const std::string_view part : body) header.body_bytes += part.size();
  std::ranges::copy(Sha256(body), header.body_digest.begin());
  std::ranges::copy(HeaderDigest(header, description), header.digest.begin());

  const fs::path temporary = root_ / "incoming" / TemporaryName();
  const absl::Cleanup remove_leftover = [&] { unlink(temporary.c_str()); };
  const auto write = [&]() -> Status {
    SM_ASSIGN_OR_RETURN(const PosixFile file,
                        PosixFile::Open(temporary, O_WRONLY | O_CREAT | O_EXCL));
    flock(file.descriptor(), LOCK_EX);
    SM_RETURN_IF_ERROR(file.Write(BytesIn(std::span(&header, 1))));
    SM_RETURN_IF_ERROR(file.Write(description));
    for (const std::string_view part : body) SM_RETURN_IF_ERROR(file.Write(part));
    if (durable) SM_RETURN_IF_ERROR(file.Sync());
    return rename(temporary.c_str(), path.c_str()) == 0 ? OkStatus() : LastSystemError();
  };
  SM_RETURN_IF_ERROR(DiskError(write()));
  return durable ? SyncFolder(path.parent_path()) : OkStatus();
}

StatusOr<StoredFile> DataDirectory::Read(const fs::path& path) const {
  constexpr size_t kLongestDescription = 1 << 16;
  StatusOr<PosixFile> file = PosixFile::Open(path, O_RDONLY);
  if (absl::IsNotFound(file.status())) return file.status();
  SM_RETURN_IF_ERROR(DiskError(file.status()));
  StoredFile stored{path, *std::move(file), "", 0, ""};
  const StatusOr<size_t> size = stored.file.Size();
  SM_RETURN_IF_ERROR(DiskError(size.status()));

  Header header{};
  SM_RETURN_IF_ERROR(DiskError(stored.file.Read(WritableBytes(&header, 1)).status()));
  stored.description.resize(std::min<size_t>(header.description_bytes, kLongestDescription));
  SM_RETURN_IF_ERROR(DiskError(stored.file.Read(stored.description).status()));
  if (header.magic != kMagic ||
      BytesIn(header.digest) != HeaderDigest(header, stored.description)) {
    return SetAside(stored, "its header does not match its checksum");
  }
  if (header.version != kFormatVersion) {
    return Error(
        absl::StatusCode::kUnavailable,
        "it is stored in format version {}, and this server reads up to {}; upgrade the server",
        header.version, kFormatVersion);
  }
  if (const size_t expected = sizeof(Header) + header.description_bytes + header.body_bytes;
      *size != expected) {
    return SetAside(stored, fmt::format("it has {} of {} bytes", *size, expected));
  }
  stored.body_bytes = header.body_bytes;
  stored.body_digest = BytesIn(header.body_digest);
  return stored;
}

Status DataDirectory::ReadBody(const StoredFile& stored,
                               const std::vector<std::span<char>>& parts) const {
  Sha256Stream digest;
  const auto read = [&](std::span<char> into) -> StatusOr<size_t> {
    StatusOr<size_t> count = stored.file.Read(into);
    SM_RETURN_IF_ERROR(DiskError(count.status()));
    digest.Add({into.data(), *count});
    return count;
  };
  for (const std::span<char> part : parts) SM_RETURN_IF_ERROR(read(part).status());
  std::string rest(1 << 16, '\0');
  for (size_t count = rest.size(); count == rest.size();) {
    SM_ASSIGN_OR_RETURN(count, read(rest));
  }
  return digest.Finish() == stored.body_digest
             ? OkStatus()
             : SetAside(stored, "its content does not match its checksum");
}

Status DataDirectory::SetAside(const StoredFile& stored, const std::string& cause) const {
  // Unless another call has already moved it, or put a good file in its place.
  struct stat opened {};
  struct stat named {};
  if (fstat(stored.file.descriptor(), &opened) == 0 && stat(stored.path.c_str(), &named) == 0 &&
      opened.st_ino == named.st_ino) {
    const fs::path aside = root_ / "damaged" / stored.path.filename();
    const bool moved = rename(stored.path.c_str(), aside.c_str()) == 0;
    on_damage_(moved ? aside : stored.path, cause);
  }
  return absl::NotFoundError(cause);
}

}  // namespace smoothmap::server
