#include "asset/scene/notes.h"

#include "core/base/text.h"

namespace smoothmap {

void Notes::AddAbout(std::string_view path, const Notes& others) {
  for (const std::string& line : others.lines()) Add("{}: {}", Printable(path), line);
}

std::string Listed(std::span<const std::string> names) {
  constexpr size_t kMostListed = 100;
  std::string text;
  for (const std::string& name : names.first(std::min(names.size(), kMostListed)))
    text += (text.empty() ? "" : ", ") + (name.empty() ? "unnamed" : Quoted(name));
  if (names.size() > kMostListed) text += fmt::format(" and {} more", names.size() - kMostListed);
  return text;
}

}  // namespace smoothmap
