#include "client/io/pair_list.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "client/text/encoding.h"
#include "client/text/file.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

using Cells = std::vector<std::string>;
using ListColumns = std::vector<std::string ListedPair::*>;

// Paths may hold blanks, so a line is split at tabs, semicolons or commas if it has any.
char DelimiterOf(std::string_view line) {
  for (const char delimiter : {'\t', ';', ','}) {
    if (line.find(delimiter) != std::string_view::npos) return delimiter;
  }
  return ' ';
}

Cells SplitCells(std::string_view line) {
  const char delimiter = DelimiterOf(line);
  Cells cells(1);
  bool quoted = false;
  for (size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') {
      if (!quoted && i > 0 && line[i - 1] == '"') cells.back() += '"';
      quoted = !quoted;
    } else if (line[i] != delimiter || quoted) {
      cells.back() += line[i];
    } else if (delimiter != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) absl::StripAsciiWhitespace(&cell);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool IsListHeader(const Cells& cells) {
  return std::ranges::any_of(
      cells, [](const std::string& cell) { return absl::AsciiStrToLower(cell) == "source"; });
}

StatusOr<ListColumns> ColumnsNamed(const Cells& header) {
  const std::map<std::string, std::string ListedPair::*> known = {
      {"suite", &ListedPair::suite},   {"source", &ListedPair::source},
      {"target", &ListedPair::target}, {"landmarks", &ListedPair::landmarks},
      {"truth", &ListedPair::truth},   {"out", &ListedPair::out}};
  ListColumns columns;
  for (const std::string& name : header) {
    const auto column = known.find(absl::AsciiStrToLower(name));
    if (column == known.end() || std::ranges::count(columns, column->second) > 0) {
      return InvalidArgument(
          "column {} must be one of suite, source, target, landmarks, truth and out, each once",
          Quoted(name));
    }
    columns.push_back(column->second);
  }
  return columns;
}

StatusOr<ListedPair> PairFrom(const Cells& cells, ListColumns columns) {
  using P = ListedPair;
  if (columns.empty()) {
    columns = cells.size() >= 5
                  ? ListColumns{&P::suite, &P::source, &P::target, &P::landmarks, &P::truth}
                  : ListColumns{&P::source, &P::target, &P::landmarks, &P::out};
  }
  if (cells.size() > columns.size()) {
    return InvalidArgument("there are {} columns, must be at most {}", cells.size(),
                           columns.size());
  }
  ListedPair pair;
  for (size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].find('\0') != std::string::npos)
      return InvalidArgument("{} is not text", Quoted(cells[i]));
    if (cells[i] != "-") pair.*columns[i] = cells[i];
  }
  if (pair.source.empty() || pair.target.empty())
    return InvalidArgument("a pair needs a source and a target");
  return pair;
}

}  // namespace

StatusOr<std::vector<ListedPair>> ParsePairList(std::string_view bytes) {
  std::string storage;
  const std::string text(DecodeText(bytes, storage));
  std::vector<ListedPair> pairs;
  ListColumns columns;
  size_t number = 0;
  for (const absl::string_view line :
       absl::StrSplit(text, text.find('\n') == std::string::npos ? '\r' : '\n')) {
    const std::string place = fmt::format("line {}", ++number);
    const Cells cells = SplitCells({line.data(), line.size()});
    if (cells.empty() || cells[0].starts_with('#')) continue;
    if (pairs.empty() && IsListHeader(cells)) {
      const StatusOr<ListColumns> named = ColumnsNamed(cells);
      SM_RETURN_IF_ERROR(At(place, named.status()));
      columns = *named;
      continue;
    }
    const StatusOr<ListedPair> pair = PairFrom(cells, columns);
    SM_RETURN_IF_ERROR(At(place, pair.status()));
    pairs.emplace_back(*pair).line = number;
  }
  if (pairs.empty()) return InvalidArgument("it lists no pairs");
  return pairs;
}

StatusOr<std::vector<ListedPair>> ReadPairList(const std::string& path) {
  SM_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path));
  StatusOr<std::vector<ListedPair>> pairs = ParsePairList(bytes);
  SM_RETURN_IF_ERROR(At(Printable(path), pairs.status()));
  const std::filesystem::path directory = std::filesystem::path(path).parent_path();
  for (ListedPair& pair : *pairs) {
    for (std::string* input : {&pair.source, &pair.target, &pair.landmarks, &pair.truth}) {
      if (!input->empty()) *input = directory / *input;
    }
  }
  return pairs;
}

}  // namespace smoothmap
