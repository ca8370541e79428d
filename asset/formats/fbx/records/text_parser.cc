#include <algorithm>

#include "asset/formats/fbx/records/record.h"
#include "asset/text/line_reader.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

// `Name: value, "text" { children }`, with an array as `*3 { a: 1,2,3 }`. Lines do not matter: a
// record's values end at the next word with a colon.
class TextParser {
 public:
  TextParser(std::string_view text, Budget& budget) : text_(text), budget_(budget) {}

  StatusOr<Record> Parse() {
    Record root;
    SM_RETURN_IF_ERROR(AddChildren(root, 0));
    return root;
  }

 private:
  static constexpr char kEnd = '\0';

  Status Fault(const Record& record, std::string_view cause) const {
    const std::string_view before = text_.substr(0, position_);
    const auto line =
        1 + std::max(std::ranges::count(before, '\n'), std::ranges::count(before, '\r'));
    return FaultAt(fmt::format("line {}", line), record, cause);
  }

  void SkipTo(std::string_view marks) {
    position_ = std::min(text_.size(), text_.find_first_of(marks, position_));
  }

  // The first character of the next token.
  char Peek() {
    while (position_ < text_.size()) {
      const char c = text_[position_];
      if (c == ';' || c == '#') {
        SkipTo("\r\n");
      } else if (c == ',' || static_cast<unsigned char>(c) <= ' ') {
        ++position_;
      } else {
        return c;
      }
    }
    return kEnd;
  }

  std::string_view PeekWord() const {
    const auto ends_it = [](char c) {
      return static_cast<unsigned char>(c) <= ' ' || c == ',' || c == ':' || c == '{' || c == '}' ||
             c == '"' || c == ';';
    };
    const std::string_view rest = text_.substr(position_);
    return {rest.begin(), std::ranges::find_if(rest, ends_it)};
  }

  bool IsName(std::string_view word) const {
    return text_.substr(position_ + word.size()).starts_with(':');
  }

  StatusOr<Value> ReadText(const Record& record) {
    const size_t end = text_.find('"', position_ + 1);
    if (end == std::string_view::npos) return Fault(record, "the file ends early, inside a text");
    const size_t start = std::exchange(position_, end + 1) + 1;
    return text_.substr(start, end - start);
  }

  StatusOr<Value> ReadArray(const Record& record) {
    const std::string_view word = PeekWord();
    const std::optional<int64_t> count = ParseWholeNumber(word.substr(1));
    position_ += word.size();
    const char next = Peek();
    if (next == kEnd) return Fault(record, "the file ends early");
    if (!count.has_value() || *count < 0 || *count > UINT32_MAX || next != '{')
      return Fault(record, fmt::format("{} does not begin an array", Quoted(word)));
    ++position_;
    if (Peek() == 'a' && IsName("a")) position_ += 2;
    const size_t end = text_.find('}', position_);
    if (end == std::string_view::npos) return Fault(record, "the file ends early, inside an array");
    const size_t start = std::exchange(position_, end + 1);
    return StoredArray{text_.substr(start, end - start), static_cast<uint32_t>(*count),
                       StoredArray::kText, false};
  }

  Value ReadWord(std::string_view word) {
    position_ += word.size();
    if (word.find_first_of(".eE") == std::string_view::npos) {
      if (const std::optional<int64_t> whole = ParseWholeNumber(word)) return *whole;
    }
    if (const std::optional<double> real = ParseNumber(word)) return *real;
    return word.find(".#") == std::string_view::npos ? Value(word) : Value(double{NAN});
  }

  Status AddValues(Record& record) {
    for (char next = Peek(); next != kEnd && next != '{' && next != '}'; next = Peek()) {
      const std::string_view word = PeekWord();
      if (IsName(word)) break;
      SM_RETURN_IF_ERROR(budget_.Pay(2 * sizeof(Value)));
      SM_ASSIGN_OR_RETURN(const Value value, next == '"'   ? ReadText(record)
                                             : next == '*' ? ReadArray(record)
                                                           : ReadWord(word));
      record.values.push_back(value);
    }
    return OkStatus();
  }

  Status AddChildren(Record& parent, size_t depth) {
    if (depth >= kMaxRecordDepth)
      return Fault(parent, fmt::format("records are nested past the limit of {}", kMaxRecordDepth));
    while (true) {
      const char next = Peek();
      if (next == kEnd) return depth == 0 ? OkStatus() : Fault(parent, "the file ends early");
      if (next == '}' && depth > 0) break;
      const std::string_view name = PeekWord();
      if (name.empty() || !IsName(name))
        return Fault(parent, fmt::format("{} is not the name of a record",
                                         Quoted(name.empty() ? text_.substr(position_, 1) : name)));
      position_ += name.size() + 1;
      SM_RETURN_IF_ERROR(budget_.Pay(2 * sizeof(Record)));
      Record& record = parent.children.emplace_back(Record{name});
      SM_RETURN_IF_ERROR(AddValues(record));
      if (Peek() != '{') continue;
      ++position_;
      SM_RETURN_IF_ERROR(AddChildren(record, depth + 1));
    }
    ++position_;
    return OkStatus();
  }

  std::string_view text_;
  Budget& budget_;
  size_t position_ = 0;
};

}  // namespace

StatusOr<Record> ParseTextRecords(std::string_view text, Budget& budget) {
  return TextParser(text, budget).Parse();
}

}  // namespace smoothmap::fbx
