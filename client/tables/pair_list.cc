#include "client/tables/pair_list.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "asset/tables/cell_reader.h"
#include "asset/text/encoding.h"
#include "asset/text/line_reader.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

using ListColumn = std::string ListedPair::*;
using ListColumns = std::vector<ListColumn>;  // null for one that is left out

const std::map<std::string, ListColumn>& KnownColumns() {
  static const std::map<std::string, ListColumn> kKnown = {
      {"suite", &ListedPair::suite},   {"source", &ListedPair::source},
      {"target", &ListedPair::target}, {"landmarks", &ListedPair::landmarks},
      {"truth", &ListedPair::truth},   {"out", &ListedPair::out}};
  return kKnown;
}

bool IsListHeader(const Cells& cells) {
  const auto has = [&](std::string_view name) {
    return std::ranges::any_of(cells, [&](const std::string& cell) { return IsWord(cell, name); });
  };
  return has("source") && has("target");
}

// As "landmark", "landmarks file" and "ladnmarks" are, for "landmarks".
bool IsNearly(std::string_view name, std::string_view known) {
  if (name.size() < 3) return false;
  // "outfit" is another word; "out_file" and "output" are not.
  if (known.starts_with(name) || (known == "out" && name.starts_with("output"))) return true;
  if (name.starts_with(known) &&
      (known.size() > 3 || !absl::ascii_isalpha(name[known.size()]) || name == "outfile"))
    return true;
  const size_t head = std::ranges::mismatch(name, known).in1 - name.begin();
  const size_t tail =
      std::mismatch(name.rbegin(), name.rend(), known.rbegin(), known.rend()).first - name.rbegin();
  return known.size() > 3 && head + tail + known.size() / 4 >= std::max(name.size(), known.size());
}

// A misspelt name is refused: to leave its column out would match without the landmarks.
StatusOr<ListColumns> ColumnsNamed(const Cells& header, Notes& notes) {
  ListColumns columns;
  std::vector<std::string> spare;
  for (const std::string& name : header) {
    const auto known = KnownColumns().find(absl::AsciiStrToLower(name));
    const ListColumn column = known == KnownColumns().end() ? nullptr : known->second;
    if (column != nullptr && std::ranges::count(columns, column) > 0)
      return InvalidArgument("there are two columns named {}", Quoted(name));
    if (column == nullptr && !name.empty()) spare.push_back(name);
    columns.push_back(column);
  }
  for (const auto& [known, column] : KnownColumns()) {
    if (std::ranges::count(columns, column) > 0) continue;
    for (const std::string& name : spare) {
      if (!IsNearly(absl::AsciiStrToLower(name), known)) continue;
      return InvalidArgument("column {} is nearly \"{}\"; call it that, or something else",
                             Quoted(name), known);
    }
  }
  if (!spare.empty()) notes.Add("the columns {} are ignored", Listed(spare));
  return columns;
}

StatusOr<ListedPair> PairFrom(const Cells& cells, ListColumns columns) {
  using P = ListedPair;
  if (columns.empty()) {
    columns = cells.size() >= 5
                  ? ListColumns{&P::suite, &P::source, &P::target, &P::landmarks, &P::truth}
                  : ListColumns{&P::source, &P::target, &P::landmarks, &P::out};
  }
  if (cells.size() > columns.size() && columns.back() != nullptr) {
    return InvalidArgument("there are {} columns, must be at most {}", cells.size(),
                           columns.size());
  }
  ListedPair pair;
  for (size_t i = 0; i < std::min(cells.size(), columns.size()); ++i) {
    if (columns[i] == nullptr) continue;
    if (cells[i].find_first_of(std::string_view("\0\r\n", 3)) != std::string::npos)
      return InvalidArgument("{} is not text on one line", Quoted(cells[i]));
    if (StartsWithCellError(cells[i]))
      return InvalidArgument("{} is a spreadsheet's error", Quoted(cells[i]));
    if (cells[i] != "-") pair.*columns[i] = cells[i];
  }
  if (pair.source.empty() || pair.target.empty())
    return InvalidArgument("a pair needs a source and a target");
  return pair;
}

bool NamesAFile(const std::string& cell) {
  const size_t dot = cell.rfind('.');
  return dot != std::string::npos && dot + 2 < cell.size() && absl::ascii_isalpha(cell[dot + 1]);
}

bool NamesFiles(const Cells& cells) { return std::ranges::count_if(cells, NamesAFile) >= 2; }

// The line on which the list itself starts: its header's, or else that of the first row of files.
size_t FirstLine(std::string_view text, Notes& notes) {
  std::vector<size_t> titles;
  size_t header = 0;
  for (CellReader row(text); row.Next();) {
    if (row.is_comment()) continue;
    const bool broken = std::ranges::any_of(row.cells(), StartsWithCellError) ||
                        (header > 0 && std::ranges::any_of(row.cells(), NamesAFile));
    if (NamesFiles(row.cells()) || broken) {
      for (size_t i = 0; header == 0 && i < std::min<size_t>(titles.size(), 10); ++i)
        notes.Add("line {} names no two files, and is taken as a title", titles[i]);
      return header > 0 ? header : row.line();
    }
    if (IsListHeader(row.cells())) header = row.line();
    titles.push_back(row.line());
  }
  return header;
}

// Western words have few accented letters in a row, and those of other scripts nothing else.
bool LooksGarbled(std::string_view name) {
  size_t run = 0;
  return std::ranges::any_of(
      name, [&](unsigned char c) { return (run = c < 0x80 ? 0 : run + (c >= 0xc0 ? 1 : 0)) > 3; });
}

// A file may be named in the list's own code page.
std::string PathBeside(const std::filesystem::path& folder, const std::string& name) {
  std::error_code ignored;
  const bool legacy = !std::filesystem::exists(folder / name, ignored) &&
                      std::filesystem::exists(folder / ToWindows1252(name), ignored);
  return folder / (legacy ? ToWindows1252(name) : name);
}

}  // namespace

StatusOr<std::vector<ListedPair>> ParsePairList(std::string_view bytes, Notes& notes) {
  std::string storage;
  const std::string_view text = DecodeTable(bytes, storage, notes);
  std::string unicode;
  const bool legacy = !IsUtf8(DecodeText(bytes, unicode));
  const size_t first_line = FirstLine(text, notes);
  std::vector<ListedPair> pairs;
  ListColumns columns;
  for (CellReader row(text); row.Next();) {
    if (row.line() < first_line || row.is_comment()) continue;
    const std::string place = fmt::format("line {}", row.line());
    if (pairs.empty() && IsListHeader(row.cells())) {
      const StatusOr<ListColumns> named = ColumnsNamed(row.cells(), notes);
      SM_RETURN_IF_ERROR(At(place, named.status()));
      columns = *named;
      row.KeepDelimiter();
      continue;
    }
    const StatusOr<ListedPair> pair = PairFrom(row.cells(), columns);
    SM_RETURN_IF_ERROR(At(place, pair.status()));
    if (legacy && LooksGarbled(pair->out))
      return InvalidArgument("{}: {} seems to be in another code page; save the list as UTF-8",
                             place, Quoted(pair->out));
    pairs.emplace_back(*pair).line = row.line();
  }
  if (pairs.empty()) return InvalidArgument("it lists no pairs");
  return pairs;
}

StatusOr<std::vector<ListedPair>> ReadPairList(const std::string& path, const InputFiles& inputs,
                                               Notes& notes) {
  SM_ASSIGN_OR_RETURN(const std::string bytes, inputs.Read(path));
  Notes own;
  StatusOr<std::vector<ListedPair>> pairs = ParsePairList(bytes, own);
  SM_RETURN_IF_ERROR(At(Printable(path), pairs.status()));
  notes.AddAbout(path, own);
  const std::filesystem::path directory = std::filesystem::path(path).parent_path();
  for (ListedPair& pair : *pairs) {
    for (std::string* input : {&pair.source, &pair.target, &pair.landmarks, &pair.truth}) {
      if (!input->empty()) *input = PathBeside(directory, *input);
    }
  }
  return pairs;
}

}  // namespace smoothmap
