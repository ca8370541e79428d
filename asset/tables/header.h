// Finds where a table's rows begin, and what stands in which column.
#pragma once

#include <optional>

#include "asset/tables/cell_reader.h"
#include "asset/tables/table.h"
#include "core/base/index_lists.h"

namespace smoothmap {

struct TableHeader {
  // Of the layout's roles; empty if the numbers stand as they are.
  std::vector<size_t> columns = {};
  size_t name_column = kNone;
  size_t width = 0;  // in cells, with those that are left out
  bool named_by_file = false;
  bool allows_more_numbers = false;  // after its last column

  // Whether the row starts with a name like "#1", and so only looks like a comment.
  bool NamesByNumber(const CellReader& row) const;
};

// Leaves `row` on the first row of numbers; none if there is no such row.
std::optional<TableHeader> FindHeader(CellReader& row, std::span<const Layout> layouts,
                                      RowNames names);

bool IsNumber(std::string_view cell);

}  // namespace smoothmap
