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

// Under a header with other columns beside "source" and "target", the places of those two; else
// none.
StatusOr<std::vector<size_t>> NamedFields(const std::vector<std::string>& header,
                                          const LineReader& line) {
  std::vector<size_t> fields;
  for (size_t field = 0; field < header.size() && header.size() > 2; ++field) {
    if (header[field] == "source" || header[field] == "target") fields.push_back(field);
  }
  // A title may hold both words too, so the row must be as wide as the header, or wider after them.
  if (fields.size() != 2 || line.size() < header.size()) return std::vector<size_t>();
  if (line.size() == header.size() || fields[1] == 1) return fields;
  return line.Error("there are {} values, but the header has {}; write names without blanks",
                    line.size(), header.size());
}

}  // namespace

StatusOr<Table> ParseTable(std::string_view bytes) {
  std::string storage;
  Table table;
  bool named = false;
  for (LineReader line(DecodeText(bytes, storage)); line.Next();) {
    if (table.rows() == 0 && IsHeading(line)) {
      table.header.clear();
      for (size_t field = 0; field < line.size(); ++field) {
        table.header.push_back(absl::AsciiStrToLower(std::string(line[field])));
      }
      continue;
    }
    SM_ASSIGN_OR_RETURN(const std::vector<size_t> fields, NamedFields(table.header, line));
    named = named || !fields.empty();
    const size_t width = fields.empty() ? line.size() : fields.size();
    for (size_t column = 0; column < width; ++column) {
      SM_ASSIGN_OR_RETURN(table.values.emplace_back(),
                          line.Number(fields.empty() ? column : fields[column]));
    }
    if (table.rows() == 0) table.width = width;
    if (width != table.width) {
      return line.Error("there are {} values, but line {} has {}", width, table.lines[0],
                        table.width);
    }
    table.lines.push_back(line.number());
  }
  if (table.rows() == 0) return InvalidArgument("it holds no numbers");
  if (named)
    std::erase_if(table.header,
                  [](const std::string& name) { return name != "source" && name != "target"; });
  return table;
}

}  // namespace smoothmap
