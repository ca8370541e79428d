// Rows of cells, as spreadsheets save them and people type them:
//
//   for (CellReader row(DecodeTable(bytes, storage, notes)); row.Next();) ...row.cells()...
//
// A row is split at tabs, semicolons or commas if it has any, and else at blanks. Quotes keep a
// cell together, even over lines.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "asset/scene/notes.h"

namespace smoothmap {

using Cells = std::vector<std::string>;

// As DecodeText, and what is not UTF-8 is taken as Windows-1252, with a note.
std::string_view DecodeTable(std::string_view bytes, std::string& storage, Notes& notes);

class CellReader {
 public:
  explicit CellReader(std::string_view text) : text_(text) {}

  // Moves to the next row that has a cell. Excel's line "sep=;" is obeyed and passed over.
  bool Next();
  // Later rows are split as this one was, wherever they have its delimiter.
  void KeepDelimiter() { kept_ = delimiter_; }

  // Trimmed, and without the empty ones at the end.
  const Cells& cells() const { return cells_; }
  char delimiter() const { return delimiter_; }
  size_t line() const { return line_; }  // from 1
  // It starts with #, and with no spreadsheet error.
  bool is_comment() const;
  // The row's text; and that with all that follows.
  std::string_view text() const { return text_.substr(start_, end_ - start_); }
  std::string_view rest() const { return text_.substr(start_); }

 private:
  void Split();
  size_t ClosingQuote(size_t opening) const;

  std::string_view text_;
  size_t start_ = 0;
  size_t end_ = 0;
  size_t next_ = 0;
  size_t line_ = 0;
  size_t next_line_ = 1;
  char delimiter_ = ' ';
  char kept_ = ' ';
  Cells cells_;
};

}  // namespace smoothmap
