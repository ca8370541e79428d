#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/status.h"

namespace smoothmap {

// Rows of equally many numbers, perhaps under a title and a header row. If that names "source" and
// "target" among other columns, the others are left out.
struct Table {
  std::vector<std::string> header;  // the last line of words before the numbers, in lower case
  size_t width = 0;
  std::vector<double> values;
  std::vector<uint32_t> lines;  // of each row, from 1

  size_t rows() const { return lines.size(); }
  double operator()(size_t row, size_t column) const { return values[row * width + column]; }
};

// Fails if there is no row.
StatusOr<Table> ParseTable(std::string_view bytes);

}  // namespace smoothmap
