#include "asset/tables/header.h"

#include <algorithm>

#include "asset/tables/column_names.h"
#include "asset/text/line_reader.h"
#include "core/surface/mesh/point_map.h"

namespace smoothmap {
namespace {

// "x, y, z, x, y, z" is the source's point and then the target's.
std::vector<std::string> RolesOf(const Cells& cells) {
  std::vector<std::string> roles;
  for (const std::string& cell : cells) roles.push_back(RoleOf(cell));
  for (const std::string axis : {"x", "y", "z"}) {
    if (std::ranges::count(roles, axis) != 2) continue;
    for (const char* side : {"s", "t"}) *std::ranges::find(roles, axis) = side + axis;
  }
  return roles;
}

std::optional<TableHeader> HeaderIn(const Cells& cells, std::span<const Layout> layouts) {
  const std::vector<std::string> roles = RolesOf(cells);
  const auto column_of = [&](std::string_view role) -> size_t {
    const auto found = std::ranges::find(roles, role);
    return found == roles.end() ? kNone : found - roles.begin();
  };
  for (const Layout& layout : layouts) {
    TableHeader header{.width = cells.size(), .named_by_file = true};
    for (const std::string_view role : layout) header.columns.push_back(column_of(role));
    if (std::ranges::count(header.columns, kNone) > 0) continue;
    header.name_column = column_of(column_of("name") != kNone ? "name" : "id");
    header.allows_more_numbers = layout.size() == 2 && std::ranges::max(header.columns) == 1;
    return header;
  }
  return std::nullopt;
}

// NumPy writes its header as a comment, and 3D Slicer as "# columns = ...".
constexpr std::string_view kSlicer = "columns = ";

CellReader CellsInComment(std::string_view comment) {
  comment.remove_prefix(std::min(comment.find_first_not_of("# \t"), comment.size()));
  CellReader row(comment.substr(comment.starts_with(kSlicer) ? kSlicer.size() : 0));
  row.Next();
  return row;
}

std::optional<TableHeader> HeaderInComment(std::string_view comment,
                                           std::span<const Layout> layouts) {
  const bool is_slicer = comment.find(kSlicer) != std::string_view::npos;
  const CellReader row = CellsInComment(comment);
  if (!is_slicer && std::ranges::count(RolesOf(row.cells()), "") > 0) return std::nullopt;
  std::optional<TableHeader> header = HeaderIn(row.cells(), layouts);
  if (header.has_value()) header->allows_more_numbers = is_slicer;
  return header;
}

// A row with a typing error must not pass for a heading, so a heading starts with a letter, has
// more words than numbers, and has nothing that a spreadsheet failed to compute.
bool IsHeading(std::string_view text) {
  LineReader line(text);
  if (!line.Next()) return true;
  const auto is_word = [](std::string_view field) {
    return !ParseNumber(field).has_value() && field.find_first_of("0123456789+-.") != 0;
  };
  size_t words = 0;
  for (size_t field = 0; field < line.size(); ++field) {
    if (StartsWithCellError(line[field])) return false;
    words += is_word(line[field]) ? 1 : 0;
  }
  return is_word(line[0]) && 2 * words > line.size();
}

// Under a header, words may still give units; but a row with a name or a number is one of the
// table's.
bool IsRowUnder(const TableHeader& header, const CellReader& row) {
  const Cells& cells = row.cells();
  const auto has_number = [&](size_t column) {
    return column < cells.size() && IsNumber(cells[column]);
  };
  const bool has_name = header.name_column < cells.size() && !cells[header.name_column].empty();
  return has_name || std::ranges::any_of(header.columns, has_number) || !IsHeading(row.text());
}

// As "source to target" is over two numbers, and "source target" over two points.
bool IsTitleOver(const TableHeader& header, const CellReader& row) {
  const Cells& cells = row.cells();
  if (header.columns.size() == 2 && header.width < 6 && cells.size() == 6)
    return std::ranges::all_of(cells, IsNumber);
  return cells.size() <= std::ranges::max(header.columns) && header.width > header.columns.size();
}

// The numbers after a name; 0 if the row is not like that.
size_t NumbersAfterName(const CellReader& row) {
  const Cells& cells = row.cells();
  const size_t count =
      std::ranges::find_if_not(cells.rbegin(), cells.rend(), IsNumber) - cells.rbegin();
  const size_t words = cells.size() - count;
  const bool named = words == 1 || (words > 1 && row.delimiter() == ' ');
  return named && !cells[0].empty() && !StartsWithCellError(cells[0]) ? count : 0;
}

// One row alone could be a title, or have a typing error.
std::optional<TableHeader> NamedRowsFrom(const CellReader& row, std::span<const Layout> layouts) {
  const size_t count = NumbersAfterName(row);
  CellReader next = row;
  while (next.Next() && next.is_comment()) {
  }
  if (std::ranges::count(layouts, count, &Layout::size) == 0 || next.cells().empty() ||
      NumbersAfterName(next) == 0) {
    return std::nullopt;
  }
  TableHeader header{.name_column = 0, .width = count + 1};
  for (size_t column = 1; column <= count; ++column) header.columns.push_back(column);
  return header;
}

// Without a full header, the last heading may still say that the target comes first.
TableHeader OrderFrom(const Cells& heading, const CellReader& row) {
  LineReader line(row.text());
  const size_t width = line.Next() ? line.size() : 0;
  Cells cells = heading;
  if (cells.size() > width)
    std::erase_if(cells, [](const std::string& cell) {
      return IsWord(cell, "vertex") || IsWord(cell, "index");
    });
  TableHeader header{.width = width};
  if ((width != 2 && width != 6) || (cells.size() != width && cells.size() != 2)) return header;
  if (SideOf(cells[0]) != kTarget &&
      (SideOf(cells[0]) == kSource || SideOf(cells[cells.size() / 2]) != kSource))
    return header;
  for (size_t column = 0; column < width; ++column)
    header.columns.push_back((column + width / 2) % width);
  return header;
}

}  // namespace

bool IsNumber(std::string_view cell) { return ParseNumber(cell).has_value(); }

bool TableHeader::NamesByNumber(const CellReader& row) const {
  return name_column == 0 && row.is_comment() && IsNumber(row.cells()[0].substr(1));
}

std::optional<TableHeader> FindHeader(CellReader& row, std::span<const Layout> layouts,
                                      RowNames names) {
  std::optional<TableHeader> header;
  bool may_be_title = false;  // as "source to target" is
  std::optional<CellReader> heading;
  while (row.Next()) {
    const bool comment = row.is_comment();
    if (header.has_value() && header->NamesByNumber(row)) return header;
    if (auto found =
            comment ? HeaderInComment(row.text(), layouts) : HeaderIn(row.cells(), layouts);
        found.has_value() && !(comment && header.has_value()) &&
        !std::ranges::any_of(row.cells(), IsNumber)) {
      header = std::move(found);
      may_be_title = comment || row.delimiter() == ' ';
      heading = comment ? CellsInComment(row.text()) : row;
      if (!comment) row.KeepDelimiter();
      continue;
    }
    if (comment || !LineReader(row.text()).Next()) continue;
    if (header.has_value() && IsRowUnder(*header, row)) {
      return may_be_title && IsTitleOver(*header, row) ? OrderFrom(heading->cells(), row) : *header;
    }
    if (auto named = names == RowNames::kAllowed ? NamedRowsFrom(row, layouts) : std::nullopt) {
      // A long name makes a row with a typing error look like a heading.
      if (heading.has_value() && heading->cells().size() == named->width &&
          std::ranges::any_of(heading->cells(), IsNumber))
        row = *heading;
      return named;
    }
    if (!IsHeading(row.text()))
      return OrderFrom(heading.has_value() ? heading->cells() : Cells(), row);
    heading = row;
  }
  return std::nullopt;
}

}  // namespace smoothmap
