#include "client/cli/suggestion.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <vector>

namespace smoothmap::cli {
namespace {

// Letters added, dropped, changed, or swapped with the next.
size_t Slips(std::string_view a, std::string_view b) {
  std::vector slips(a.size() + 1, std::vector<size_t>(b.size() + 1));
  for (size_t i = 0; i <= a.size(); ++i) {
    for (size_t j = 0; j <= b.size(); ++j) {
      size_t& least = slips[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      least = std::min({slips[i - 1][j] + 1, slips[i][j - 1] + 1,
                        slips[i - 1][j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        least = std::min(least, slips[i - 2][j - 2] + 1);
    }
  }
  return slips.back().back();
}

}  // namespace

std::string Suggestion(std::string_view typed, std::span<const std::string> known) {
  const std::string word = absl::AsciiStrToLower(std::string(typed.substr(0, 64)));
  std::string best;
  size_t fewest = word.size() > 4 ? 3 : 2;
  for (const std::string& candidate : known) {
    const size_t slips = std::min(Slips(word, candidate),
                                  word.size() > 2 && candidate.starts_with(word) ? 1 : fewest);
    if (slips >= fewest) continue;
    best = candidate;
    fewest = slips;
  }
  return best;
}

}  // namespace smoothmap::cli
