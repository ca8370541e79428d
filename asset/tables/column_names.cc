#include "asset/tables/column_names.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "core/surface/mesh/point_map.h"

namespace smoothmap {
namespace {

// `words` has a blank before and after each.
bool IsAmong(std::string_view word, std::string_view words) {
  return words.find(fmt::format(" {} ", word)) != std::string_view::npos;
}

constexpr Both<std::string_view> kSideWords = {" source src from s ",
                                               " target tgt trg dst dest to t "};

// In lower case, parted at signs, capitals and digits, with "sx" and "xsrc" as two; and without
// a unit in brackets.
std::vector<std::string> WordsOf(std::string_view cell) {
  cell = cell.substr(0, cell.find_first_of("(["));
  std::vector<std::string> parts(1);
  for (size_t i = 0; i < cell.size(); ++i) {
    const char c = cell[i];
    const bool in_word = absl::ascii_isalnum(c) || static_cast<unsigned char>(c) >= 0x80;
    const bool starts = i > 0 && ((absl::ascii_isupper(c) && absl::ascii_islower(cell[i - 1])) ||
                                  absl::ascii_isdigit(c) != absl::ascii_isdigit(cell[i - 1]));
    if (!in_word || starts) parts.emplace_back();
    if (in_word) parts.back() += absl::ascii_tolower(c);
  }
  const auto is_side = [](std::string_view word) {
    return IsAmong(word, kSideWords[kSource]) || IsAmong(word, kSideWords[kTarget]);
  };
  std::vector<std::string> words;
  for (const std::string& part : parts) {
    if (part.empty()) continue;
    const size_t last = part.size() - 1;
    const size_t cut = IsAmong(part.substr(last), " x y z ") && is_side(part.substr(0, last)) ? last
                       : IsAmong(part.substr(0, 1), " x y z ") && is_side(part.substr(1))     ? 1
                                                                                              : 0;
    if (cut > 0) words.push_back(part.substr(0, cut));
    words.push_back(part.substr(cut));
  }
  return words;
}

}  // namespace

std::string RoleOf(std::string_view cell) {
  std::vector<std::string> words = WordsOf(cell);
  // Takes the first of these out of the words, and returns it.
  const auto take = [&](std::string_view any) {
    const auto found =
        std::ranges::find_if(words, [&](const std::string& word) { return IsAmong(word, any); });
    std::string word = found == words.end() ? "" : *found;
    if (!word.empty()) words.erase(found);
    return word;
  };
  const std::string axis = take(" x y z ");
  std::string side = !take(kSideWords[kSource]).empty()   ? "source"
                     : !take(kSideWords[kTarget]).empty() ? "target"
                                                          : "";
  if (const std::string number = side.empty() && !axis.empty() ? take(" 1 2 ") : "";
      !number.empty())
    side = number == "1" ? "source" : "target";
  std::string role = side;
  if (!axis.empty()) {
    role = side.substr(0, 1) + axis;
  } else if (!take(" face triangle tri ").empty()) {
    role = "face";
  } else if (!take(" w weight ").empty()) {
    role = "w" + take(" 0 1 2 ");
  } else if (side.empty()) {
    role = !take(" name label ").empty()          ? "name"
           : !take(" vertex vert ").empty()       ? "vertex"
           : !take(" match ").empty()             ? "match"
           : !take(" id landmark point ").empty() ? "id"
                                                  : "";
  }
  constexpr std::string_view kFillers =
      " vertex vert v index idx id i number no nr landmark point pos position coord mm cm m ";
  return std::ranges::all_of(words,
                             [&](const std::string& word) { return IsAmong(word, kFillers); })
             ? role
             : "";
}

std::optional<size_t> SideOf(std::string_view cell) {
  for (const std::string& word : WordsOf(cell)) {
    for (const size_t side : {kSource, kTarget}) {
      if (word.starts_with(kSideNames[side]) ||
          (word.size() > 2 && IsAmong(word, kSideWords[side])))
        return side;
    }
  }
  return std::nullopt;
}

}  // namespace smoothmap
