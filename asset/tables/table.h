#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "asset/scene/notes.h"
#include "core/base/status.h"

namespace smoothmap {

// The roles of some columns, as column_names.h has them, in the order of a file without a header.
using Layout = std::vector<std::string_view>;

// Rows of equally many numbers.
struct Table {
  size_t width = 0;
  std::vector<double> values = {};
  std::vector<uint32_t> lines = {};     // of each row, from 1
  std::vector<std::string> names = {};  // of each row, if they have any
  bool has_header = false;              // that names the columns of a layout

  size_t rows() const { return lines.size(); }
  double operator()(size_t row, size_t column) const { return values[row * width + column]; }
};

enum class RowNames { kNone, kAllowed };

// Passes over titles. Under a header that has all roles of one of the `layouts`, the first such
// gives the columns and their order, and the others are left out. Otherwise all numbers are taken
// as they stand, perhaps after a name. Fails if there is no row.
StatusOr<Table> ParseTable(std::string_view bytes, std::span<const Layout> layouts, RowNames names,
                           Notes& notes);

}  // namespace smoothmap
