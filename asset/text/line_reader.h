// The one tokeniser of all text formats:
//
//   for (LineReader line(text); line.Next();) {
//     SM_ASSIGN_OR_RETURN(const double x, line.Number(0));
//   }
//
// Lines end in LF, CRLF or CR; a backslash at the end joins the next. Fields are set apart by
// blanks, tabs, commas, semicolons or quotes. Comments start with # or //, or % at a line's start;
// a spreadsheet's error, such as #DIV/0!, is a field. NUL bytes that pad the end are ignored.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "core/base/stop.h"

namespace smoothmap {

// Any decimal or exponent form, nan and inf included; the whole of `text` or nothing.
std::optional<double> ParseNumber(std::string_view text);

// Also takes forms like 1.2e+01.
std::optional<int64_t> ParseWholeNumber(std::string_view text);

// Whether `text`, in any case, is `lower_case`.
bool IsWord(std::string_view text, std::string_view lower_case);

// Whether `text` starts with what a spreadsheet puts in a cell that it cannot compute.
bool StartsWithCellError(std::string_view text);

// `name` up to a # that has a blank on both sides.
std::string_view WithoutComment(std::string_view name);

class LineReader {
 public:
  explicit LineReader(std::string_view text, size_t first_line = 1);
  // After a stop, the text seems to end.
  LineReader(std::string_view text, StopCheck stop) : LineReader(text) { stop_ = std::move(stop); }

  // Moves to the next line that has a field.
  bool Next();

  size_t number() const { return number_; }  // from 1
  size_t size() const { return fields_.size(); }
  std::string_view operator[](size_t field) const { return fields_[field]; }

  // The line from the start of a field to the end of its last: for names with blanks in them.
  std::string_view From(size_t field) const;
  // From a field after the first to the end of the line, comments included: "Material #25".
  std::string_view Name(size_t field) const;
  // The same, up to a # that stands alone or follows an extension: "skin #2.png".
  std::string_view FileName(size_t field) const;
  // All that follows this line.
  std::string_view unread() const { return {text_.begin() + position_, padded_end_}; }

  // These fail if the field is missing, is no such number, or if the line has decimal commas.
  StatusOr<double> Number(size_t field) const;  // finite
  StatusOr<int64_t> WholeNumber(size_t field) const;

  template <typename... Args>
  Status Error(fmt::format_string<Args...> format, Args&&... args) const {
    return InvalidArgument("line {}: {}", number_,
                           fmt::format(format, std::forward<Args>(args)...));
  }

 private:
  void SplitLine();
  size_t SeparatorLength(size_t position) const;
  Status CheckField(size_t field) const;

  std::string_view text_;
  StopCheck stop_;
  const char* padded_end_;
  size_t position_ = 0;
  size_t line_end_ = 0;
  size_t number_ = 0;
  size_t lines_passed_;
  std::vector<std::string_view> fields_;
  std::string_view decimal_comma_;  // the line's first, if it has one
};

}  // namespace smoothmap
