#include "asset/text/line_reader.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/base/limits.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kSeparators = " \t,;\"\v\f\x1a";
// No-break spaces, a zero-width space, and a byte-order mark left by joining files.
constexpr std::array kWideSeparators = {"\xc2\xa0"sv, "\xe2\x80\xaf"sv, "\xe2\x80\x8b"sv,
                                        "\xef\xbb\xbf"sv};

// Bytes that cannot end a field.
constexpr std::array<bool, 256> kPlain = [] {
  std::array<bool, 256> plain{};
  std::fill_n(plain.begin(), 128, true);
  for (const char c : kSeparators) plain[c] = false;
  for (const char c : "\r\n#\\"sv) plain[c] = false;
  return plain;
}();

bool IsDigit(char c) { return c >= '0' && c <= '9'; }

size_t LineEndLength(std::string_view text) {
  if (text.starts_with("\r\n")) return 2;
  return text.starts_with('\n') || text.starts_with('\r') ? 1 : 0;
}

// In "0,5 1,5" some numbers are joined by a bare comma and others are not, so the commas are no
// separators. Returns the first such pair.
std::string_view FindDecimalComma(const std::vector<std::string_view>& fields) {
  std::string_view joined;
  bool parted_otherwise = false;
  for (size_t i = 1; i < fields.size(); ++i) {
    const std::string_view before = fields[i - 1];
    if (!IsDigit(before.back())) continue;
    const std::string_view gap(before.end(), fields[i].begin());
    if (gap == "," && IsDigit(fields[i][0])) {
      if (joined.empty()) joined = {before.begin(), fields[i].end()};
    } else if (gap.find(',') == std::string_view::npos || gap == "\",\"") {
      parted_otherwise = true;
    }
  }
  return parted_otherwise ? joined : std::string_view();
}

}  // namespace

std::optional<double> ParseNumber(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::optional<int64_t> ParseWholeNumber(std::string_view text) {
  int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size()) return value;
  const std::optional<double> real = ParseNumber(text);
  if (!real.has_value() || !(std::abs(*real) < 1e18) || *real != std::floor(*real))
    return std::nullopt;
  return static_cast<int64_t>(*real);
}

bool IsWord(std::string_view text, std::string_view lower_case) {
  return std::ranges::equal(text, lower_case, [](char c, char lower) {
    return (c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c) == lower;
  });
}

bool StartsWithCellError(std::string_view text) {
  // Excel's, Sheets' and Calc's, in English, German, French, Spanish, Italian, Portuguese and
  // Dutch.
  constexpr std::string_view kErrors =
      " #DIV/0! #N/A #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #FIELD! #BLOCKED! #BUSY!"
      " #CONNECT! #UNKNOWN! #GETTING_DATA #ERROR! #NV #BEZUG! #WERT! #ZAHL! #NOM? #NOMBRE! #NUL!"
      " #VALEUR! #¡DIV/0! #N/D #¿NOMBRE? #¡NULO! #¡NUM! #¡REF! #¡VALOR! #NOME? #RIF! #VALORE!"
      " #NULO! #NÚM! #VALOR! #DEEL/0! #N/B #NAAM? #GETAL! #VERW! #WAARDE! ";
  if (!text.starts_with('#')) return text.starts_with("Err:5");
  const std::string_view cell = text.substr(0, text.substr(0, 40).find_first_of(" \t,;\"\r\n"));
  if (cell.size() > 40) return false;
  if (kErrors.find(fmt::format(" {} ", cell)) != std::string_view::npos) return true;
  // Any other language's, or the #### of a narrow column, shows by the cell that follows it.
  const std::string_view after = text.substr(cell.size());
  const bool number_follows = after.size() > 1 &&
                              ",;\t"sv.find(after[0]) != std::string_view::npos &&
                              (IsDigit(after[1]) || after[1] == '-');
  return number_follows && (cell.ends_with('!') || cell.ends_with('?') || cell.ends_with("###"));
}

std::string_view WithoutComment(std::string_view name) {
  name = name.substr(0, std::min(name.find(" # "), name.find("\t# ")));
  return name.substr(0, name.find_last_not_of(kSeparators) + 1);
}

LineReader::LineReader(std::string_view text, size_t first_line)
    : text_(text), padded_end_(text.end()), lines_passed_(first_line - 1) {
  // Many zeros in the middle of a line are no padding, but a download that broke off.
  const std::string_view content = text.substr(0, text.find_last_not_of('\0') + 1);
  if (content.ends_with('\n') || content.ends_with('\r') || text.size() - content.size() <= 4)
    text_ = content;
  // ZBrush ends a file with a line of one NUL.
  for (const std::string_view ending : {"\n\0\n"sv, "\n\0\r\n"sv, "\r\0\r"sv}) {
    if (text_.ends_with(ending)) text_.remove_suffix(ending.size() - 1);
  }
}

size_t LineReader::SeparatorLength(size_t position) const {
  const char c = text_[position];
  if (c == ' ' || kSeparators.find(c) != std::string_view::npos) return 1;
  for (const std::string_view wide : kWideSeparators) {
    if (text_.substr(position).starts_with(wide)) return wide.size();
  }
  return 0;
}

void LineReader::SplitLine() {
  constexpr size_t kNoField = std::string_view::npos;
  size_t start = kNoField;
  bool has_comma = false;
  const auto end_field = [&] {
    if (start != kNoField) fields_.push_back(text_.substr(start, position_ - start));
    start = kNoField;
  };
  while (position_ < text_.size()) {
    const char c = text_[position_];
    if (c == '\n' || c == '\r') break;
    const bool opens_comment =
        (c == '#' && (start != kNoField || !StartsWithCellError(unread()))) ||
        (start == kNoField && (unread().starts_with("//") || (c == '%' && fields_.empty())));
    if (opens_comment) {
      // "1.#QNAN" is how Windows prints a NaN, not a number and a comment.
      if (start != kNoField && text_[position_ - 1] == '.') {
        ++position_;
        continue;
      }
      end_field();
      position_ = std::min(text_.size(), text_.find_first_of("\r\n", position_));
    } else if (kPlain[static_cast<unsigned char>(c)]) {
      start = std::min(start, position_);
      while (position_ < text_.size() && kPlain[static_cast<unsigned char>(text_[position_])])
        ++position_;
    } else if (const size_t length = SeparatorLength(position_); length > 0) {
      end_field();
      has_comma = has_comma || c == ',';
      position_ += length;
    } else if (const size_t ending = LineEndLength(unread().substr(1)); c == '\\' && ending > 0) {
      end_field();
      position_ += 1 + ending;
      ++lines_passed_;
    } else {
      start = std::min(start, position_++);
    }
  }
  end_field();
  line_end_ = position_;
  position_ += LineEndLength(unread());
  decimal_comma_ = has_comma ? FindDecimalComma(fields_) : std::string_view();
}

bool LineReader::Next() {
  fields_.clear();
  while (fields_.empty() && position_ < text_.size()) {
    number_ = ++lines_passed_;
    SplitLine();
    if (number_ % 16'384 == 0 && Stopped(stop_)) position_ = text_.size();
  }
  return !fields_.empty();
}

std::string_view LineReader::From(size_t field) const {
  if (field >= fields_.size()) return {};
  return {fields_[field].begin(), fields_.back().end()};
}

std::string_view LineReader::Name(size_t field) const {
  std::string_view name(fields_[field - 1].end(), text_.begin() + line_end_);
  name.remove_prefix(std::min(name.find_first_not_of(kSeparators), name.size()));
  return name.substr(0, name.find_last_not_of(kSeparators) + 1);
}

std::string_view LineReader::FileName(size_t field) const {
  const auto has_extension = [](std::string_view name) {
    const size_t dot = name.substr(name.size() - std::min<size_t>(name.size(), 5)).rfind('.');
    return dot != std::string_view::npos;
  };
  if (has_extension(From(field))) return From(field);
  const std::string_view name = WithoutComment(Name(field));
  const std::string_view head = WithoutComment(name.substr(0, name.rfind('#')));
  return has_extension(head) ? head : name;
}

Status LineReader::CheckField(size_t field) const {
  if (!decimal_comma_.empty()) {
    return Error("{} has a decimal comma or thousands separator; write numbers like 1234.5",
                 Quoted(decimal_comma_));
  }
  if (field < fields_.size()) return OkStatus();
  return Error("{} has {} values, must have at least {}", Quoted(From(0)), fields_.size(),
               field + 1);
}

StatusOr<double> LineReader::Number(size_t field) const {
  SM_RETURN_IF_ERROR(CheckField(field));
  const std::optional<double> value = ParseNumber(fields_[field]);
  if (value.has_value() && std::abs(*value) <= kMaxCoordinate) return *value;
  return Error("{} is not a finite number within ±{}", Quoted(fields_[field]), kMaxCoordinate);
}

StatusOr<int64_t> LineReader::WholeNumber(size_t field) const {
  SM_RETURN_IF_ERROR(CheckField(field));
  if (const std::optional<int64_t> value = ParseWholeNumber(fields_[field])) return *value;
  return Error("{} is not a whole number", Quoted(fields_[field]));
}

}  // namespace smoothmap
