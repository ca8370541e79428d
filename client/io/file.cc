#include "client/io/file.h"

#include <absl/cleanup/cleanup.h>
#include <fcntl.h>
#include <unistd.h>

#include <filesystem>
#include <set>
#include <system_error>

#include "core/base/text.h"
#include "platform/posix/file.h"

namespace smoothmap {
namespace {

namespace fs = std::filesystem;

Status CannotWrite(const std::string& path, const std::string& cause) {
  return Error(absl::StatusCode::kDataLoss, "{}: cannot be written: {}", Printable(path), cause);
}

bool IsSpecial(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

// Through any links, so that the link stays and its file is replaced.
fs::path Resolved(const std::string& path) {
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : resolved;
}

}  // namespace

StatusOr<std::string> ReadFile(const std::string& path) {
  StatusOr<PosixFile> file = PosixFile::Open(path, O_RDONLY);
  StatusOr<std::string> content = file.ok() ? file->ReadRest(kMaxFileBytes) : file.status();
  if (content.ok()) return content;
  return InvalidArgument("{}: cannot be read: {}", Printable(path), MessageOf(content.status()));
}

Status WriteFiles(const std::vector<OutputFile>& files) {
  std::vector<std::pair<fs::path, const OutputFile*>> staged;
  const absl::Cleanup remove_leftovers = [&] {
    for (const auto& [temporary, file] : staged) unlink(temporary.c_str());
  };
  for (const OutputFile& file : files) {
    const bool direct = IsSpecial(file.path);
    const fs::path place =
        direct ? fs::path(file.path) : Resolved(file.path).replace_filename(TemporaryName());
    StatusOr<PosixFile> out =
        PosixFile::Open(place, direct ? O_WRONLY : O_WRONLY | O_CREAT | O_EXCL);
    if (out.ok() && !direct) staged.emplace_back(place, &file);
    Status status = out.status();
    if (status.ok())
      status = file.make_content ? out->Write(file.make_content()) : out->Write(file.content);
    if (status.ok()) status = out->Close();
    if (!status.ok()) return CannotWrite(file.path, MessageOf(status));
  }
  for (const auto& [temporary, file] : staged) {
    std::error_code error;
    if (const fs::file_status old = fs::status(file->path, error); !error) {
      fs::permissions(temporary, old.permissions(), error);
    }
    fs::rename(temporary, Resolved(file->path), error);
    if (error) return CannotWrite(file->path, error.message());
  }
  return OkStatus();
}

Status CheckOutputs(const std::vector<std::string>& outputs,
                    const std::vector<std::string>& inputs) {
  std::set<fs::path> taken;
  for (const std::string& path : inputs) {
    if (!path.empty()) taken.insert(Resolved(path));
  }
  for (const std::string& path : outputs) {
    if (path.empty() || IsSpecial(path)) continue;
    const fs::path resolved = Resolved(path);
    std::error_code ignored;
    if (fs::is_directory(resolved, ignored)) return CannotWrite(path, "it is a directory");
    if (access((resolved.parent_path() / ".").c_str(), W_OK) != 0) {
      return CannotWrite(path, "its directory: " + std::generic_category().message(errno));
    }
    if (!taken.insert(resolved).second)
      return CannotWrite(path, "this command also uses it as another input or output");
  }
  return OkStatus();
}

Status CheckOutputFolder(const std::string& path) {
  if (path.empty()) return OkStatus();
  std::error_code ignored;
  fs::path folder = Resolved(path);
  if (!fs::exists(folder, ignored)) folder = (folder / "").parent_path().parent_path();
  if (access((folder / ".").c_str(), W_OK) == 0) return OkStatus();
  return CannotWrite(path, std::generic_category().message(errno));
}

}  // namespace smoothmap
