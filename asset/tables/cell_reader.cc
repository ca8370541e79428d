#include "asset/tables/cell_reader.h"

#include <absl/strings/ascii.h>

#include <algorithm>

#include "asset/text/encoding.h"
#include "asset/text/line_reader.h"

namespace smoothmap {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

// Outside quotes.
char DelimiterOf(std::string_view line, char preferred) {
  std::string bare;
  bool quoted = false;
  for (const char c : line) {
    quoted = quoted != (c == '"');
    if (!quoted) bare += c;
  }
  if (preferred != ' ' && (quoted || bare.find(preferred) != kNowhere)) return preferred;
  absl::StripTrailingAsciiWhitespace(&bare);
  for (const char delimiter : {'\t', ';', ','}) {
    if (bare.find(delimiter) != kNowhere) return delimiter;
  }
  return ' ';
}

// Also of no-break spaces, zero-width spaces, stray byte-order marks and end-of-file marks.
std::string Trimmed(std::string_view cell) {
  using namespace std::string_view_literals;
  for (size_t size = kNowhere; std::exchange(size, cell.size()) != cell.size();) {
    for (const std::string_view blank :
         {" "sv, "\t"sv, "\0"sv, "\x1a"sv, "\xc2\xa0"sv, "\xe2\x80\x8b"sv, "\xef\xbb\xbf"sv}) {
      if (cell.starts_with(blank)) cell.remove_prefix(blank.size());
      if (cell.ends_with(blank)) cell.remove_suffix(blank.size());
    }
  }
  return std::string(cell);
}

size_t LineEnds(std::string_view text) {
  size_t count = 0;
  for (size_t i = 0; i < text.size(); ++i)
    count += text[i] == '\n' || (text[i] == '\r' && !text.substr(i).starts_with("\r\n")) ? 1 : 0;
  return count;
}

}  // namespace

std::string_view DecodeTable(std::string_view bytes, std::string& storage, Notes& notes) {
  const std::string_view text = DecodeText(bytes, storage);
  if (IsUtf8(text)) return text;
  notes.Add("it is not UTF-8, and is read as Windows-1252");
  return storage = FromWindows1252(text);
}

bool CellReader::is_comment() const {
  const std::string_view row =
      text().substr(std::min(text().find_first_not_of(" \t\""), text().size()));
  return row.starts_with('#') && !StartsWithCellError(row);
}

// A quote that no delimiter or line end follows closes nothing, so a stray one swallows no rows.
size_t CellReader::ClosingQuote(size_t opening) const {
  size_t quote = text_.find('"', opening + 1);
  while (quote != kNowhere && text_.substr(quote).starts_with("\"\""))
    quote = text_.find('"', quote + 2);
  if (quote == kNowhere || quote + 1 == text_.size()) return quote;
  return std::string_view(" \t;,\r\n").find(text_[quote + 1]) != kNowhere ? quote : kNowhere;
}

void CellReader::Split() {
  delimiter_ =
      DelimiterOf(text_.substr(start_, text_.find_first_of("\r\n", start_) - start_), kept_);
  cells_.assign(1, "");
  bool blank = true;  // the cell so far
  for (end_ = start_; end_ < text_.size() && text_[end_] != '\r' && text_[end_] != '\n'; ++end_) {
    const char c = text_[end_];
    const size_t closing =
        c == '"' && blank && text_[start_] != '#' ? ClosingQuote(end_) : kNowhere;
    if (closing != kNowhere) {
      for (++end_; end_ < closing; end_ += text_[end_] == '"' ? 2 : 1) cells_.back() += text_[end_];
      blank = false;
    } else if (c != delimiter_) {
      cells_.back() += c;
      blank = blank && c == ' ';
    } else if (delimiter_ != ' ' || !blank) {
      cells_.emplace_back();
      blank = true;
    }
  }
  for (std::string& cell : cells_) cell = Trimmed(cell);
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
}

bool CellReader::Next() {
  for (cells_.clear(); cells_.empty() && next_ < text_.size();) {
    start_ = next_;
    line_ = next_line_;
    Split();
    next_ = std::min(text_.size(), end_ + (text_.substr(end_).starts_with("\r\n") ? 2 : 1));
    next_line_ += LineEnds(text_.substr(start_, next_ - start_));
    if (text().size() != 5 || !IsWord(text().substr(0, 4), "sep=")) continue;
    kept_ = text().back();
    cells_.clear();
  }
  return !cells_.empty();
}

}  // namespace smoothmap
