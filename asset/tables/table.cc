#include "asset/tables/table.h"

#include <algorithm>

#include "asset/tables/header.h"
#include "asset/text/line_reader.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// For rows of numbers alone, however they are parted. Maps have millions of them.
Status ReadNumberRows(const CellReader& first, const TableHeader& header, Table& table) {
  for (LineReader line(first.rest(), first.line()); line.Next();) {
    if (table.rows() == 0) table.width = line.size();
    const bool ordered = header.columns.size() == line.size();
    for (size_t column = 0; column < line.size(); ++column) {
      SM_ASSIGN_OR_RETURN(table.values.emplace_back(),
                          line.Number(ordered ? header.columns[column] : column));
    }
    if (header.named_by_file && !ordered)
      return line.Error("there are {} values, but the header has {}", line.size(), header.width);
    if (line.size() != table.width) {
      return line.Error("there are {} values, but line {} has {}", line.size(), table.lines[0],
                        table.width);
    }
    table.lines.push_back(line.number());
  }
  return OkStatus();
}

// Where blanks part the cells, the words of a name are joined again, and a comment is cut off.
Cells CellsUnder(const TableHeader& header, const CellReader& row) {
  Cells cells = row.cells();
  if (row.delimiter() != ' ') return cells;
  cells.erase(std::ranges::find(cells, "#"), cells.end());
  const size_t name = header.name_column;
  size_t end = name + 1;
  for (; name != kNone && end < cells.size() && cells.size() - (end - name - 1) > header.width &&
         !IsNumber(cells[end]);
       ++end)
    cells[name] += " " + cells[end];
  if (name < cells.size()) cells.erase(cells.begin() + name + 1, cells.begin() + end);
  return cells;
}

Status ReadCellRow(const CellReader& row, const TableHeader& header, Table& table) {
  const Cells cells = CellsUnder(header, row);
  if (cells.size() > header.width && !header.allows_more_numbers) {
    const bool ends_in_notes = std::ranges::max(header.columns) + 1 < header.width;
    if (!ends_in_notes || std::any_of(cells.begin() + header.width, cells.end(), IsNumber)) {
      return InvalidArgument(
          "line {}: there are {} values, must be {}; write numbers like 1234.5, and quote names",
          row.line(), cells.size(), header.width);
    }
  }
  for (const size_t column : header.columns) {
    const std::string_view cell = column < cells.size() ? WithoutComment(cells[column]) : "";
    const std::optional<double> value = ParseNumber(cell);
    if (cell.empty()) return InvalidArgument("line {}: column {} is empty", row.line(), column + 1);
    if (!value.has_value() || !(std::abs(*value) <= kMaxCoordinate)) {
      return InvalidArgument(
          "line {}: {} is not a finite number{}", row.line(), Quoted(cell),
          cell.find(',') == std::string_view::npos
              ? ""
              : "; it has a decimal comma or thousands separator, so write it like 1234.5");
    }
    table.values.push_back(*value);
  }
  table.lines.push_back(row.line());
  if (header.name_column != kNone)
    table.names.push_back(header.name_column < cells.size() ? cells[header.name_column] : "");
  return OkStatus();
}

}  // namespace

StatusOr<Table> ParseTable(std::string_view bytes, std::span<const Layout> layouts, RowNames names,
                           Notes& notes) {
  std::string storage;
  CellReader row(DecodeTable(bytes, storage, notes));
  const std::optional<TableHeader> header = FindHeader(row, layouts, names);
  if (!header.has_value()) return InvalidArgument("it holds no numbers");
  Table table{.has_header = header->named_by_file};
  if (header->columns.empty() || header->columns.size() == header->width) {
    SM_RETURN_IF_ERROR(ReadNumberRows(row, *header, table));
  } else {
    table.width = header->columns.size();
    do {
      if (header->NamesByNumber(row) || (!row.is_comment() && LineReader(row.text()).Next()))
        SM_RETURN_IF_ERROR(ReadCellRow(row, *header, table));
    } while (row.Next());
  }
  if (table.rows() == 0) return InvalidArgument("it holds no numbers");
  return table;
}

}  // namespace smoothmap
