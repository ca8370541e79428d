#include "client/io/neighbours.h"

#include "asset/formats/companions.h"
#include "client/io/asset_file.h"
#include "core/base/text.h"

namespace smoothmap {

StatusOr<ModelFile> Neighbours::Open() {
  SM_ASSIGN_OR_RETURN(std::string bytes, inputs_.Read(path_));
  return ModelFile{path_,
                   std::make_shared<const std::string>(std::move(bytes)),
                   {std::bind_front(&Neighbours::Load, this)}};
}

StatusOr<std::string> Neighbours::Load(const std::string& name) {
  constexpr size_t kMostBytes = size_t{4} << 30;
  if (name.find('\0') != std::string::npos)
    return InvalidArgument("{} names no file", Quoted(name));
  std::error_code ignored;
  // As it is written, and not as PlacesOf tidies it: a folder before ".." may be a link.
  for (const std::filesystem::path& path : {folder() / name, folder() / PlacesOf(name).back()}) {
    if (!inputs_.Allows(path) || !std::filesystem::is_regular_file(path, ignored)) continue;
    const bool is_outside = !InputFiles(folder() / ".").Allows(path);
    if (is_outside && reach_ == Reach::kFolder) continue;
    bytes_read_ += std::min(std::filesystem::file_size(path, ignored), kMostBytes);
    if (files_read_.size() == kMaxCompanions || bytes_read_ > kMostBytes) {
      return InvalidArgument("the file \"{}\" is past the limit of {} files and {} GiB for a model",
                             Printable(name), kMaxCompanions, kMostBytes >> 30);
    }
    if (is_outside)
      notes_.Add("the file \"{}\" is read from outside the model's folder", Printable(name));
    return ReadFile(files_read_.emplace_back(path));
  }
  if (inputs_.Allows(folder() / name)) return MissingCompanion(name);
  return InvalidArgument("the file \"{}\" is not read, as it lies outside --confine",
                         Printable(name.substr(0, 4096)));
}

}  // namespace smoothmap
