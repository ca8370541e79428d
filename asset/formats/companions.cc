#include "asset/formats/companions.h"

#include <absl/strings/str_split.h>

#include <filesystem>

#include "core/base/text.h"

namespace smoothmap {

bool IsPlainPath(const std::string& path) {
  for (const absl::string_view step : absl::StrSplit(path, '/')) {
    if (step.empty() || step == "." || step == "..") return false;
  }
  return path.find('\\') == std::string::npos && Printable(path) == path;
}

std::array<std::string, 2> PlacesOf(const std::string& named) {
  const std::filesystem::path path = named;
  return {path.lexically_normal(), path.filename()};
}

Status MissingCompanion(const std::string& named) {
  return InvalidArgument("the file \"{}\" is missing", Printable(named.substr(0, 4096)));
}

}  // namespace smoothmap
