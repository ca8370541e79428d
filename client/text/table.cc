#include "client/text/table.h"

#include <absl/strings/ascii.h>

#include "client/text/encoding.h"
#include "client/text/line_reader.h"

namespace smoothmap {
namespace {

// A row with a typing error must not pass for a heading, so a heading starts with a letter and has
// more words than numbers.
bool IsHeading(const LineReader& line) {
  const auto is_word = [](std::string_view field) {
    return !ParseNumber(field).has_value() && field.find_first_of("0123456789+-.") != 0;
  };
  size_t words = 0;
  for (size_t field = 0; field < line.size(); ++field) words += is_word(line[field]) ? 1 : 0;
  return is_word(line[0]) && 2 * words > line.size();
}

}  // namespace

StatusOr<Table> ParseTable(std::string_view bytes) {
  std::string storage;
  Table table;
  for (LineReader line(DecodeText(bytes, storage)); line.Next();) {
    if (table.rows() == 0 && IsHeading(line)) {
      table.header.clear();
      for (size_t field = 0; field < line.size(); ++field) {
        table.header.push_back(absl::AsciiStrToLower(std::string(line[field])));
      }
      continue;
    }
    for (size_t field = 0; field < line.size(); ++field) {
      SM_ASSIGN_OR_RETURN(table.values.emplace_back(), line.Number(field));
    }
    if (table.rows() == 0) table.width = line.size();
    if (line.size() != table.width) {
      return line.Error("there are {} values, but line {} has {}", line.size(), table.lines[0],
                        table.width);
    }
    table.lines.push_back(line.number());
  }
  if (table.rows() == 0) return InvalidArgument("it holds no numbers");
  return table;
}

}  // namespace smoothmap
