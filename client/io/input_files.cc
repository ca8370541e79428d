#include "client/io/input_files.h"

#include <filesystem>

#include "client/io/file.h"
#include "core/base/text.h"

namespace smoothmap {

bool InputFiles::Allows(const std::string& path) const {
  if (folder_.empty()) return true;
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::canonical(folder_, error);
  if (error) return false;
  const std::filesystem::path file =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return !error && std::mismatch(folder.begin(), folder.end(), file.begin(), file.end()).first ==
                       folder.end();
}

Status InputFiles::Check(const std::string& path) const {
  if (Allows(path)) return OkStatus();
  return InvalidArgument("{}: is not read, as it lies outside --confine {}", Printable(path),
                         Printable(folder_));
}

StatusOr<std::string> InputFiles::Read(const std::string& path) const {
  SM_RETURN_IF_ERROR(Check(path));
  return ReadFile(path);
}

}  // namespace smoothmap
