#include "core/numeric/sparse/cholesky.h"

#include <amd.h>

#include <algorithm>
#include <cmath>

#include "core/numeric/sparse/quartet_kernels.h"

namespace smoothmap {
namespace {

StatusOr<std::vector<uint32_t>> FillReducingOrder(const SymmetricMatrix& matrix) {
  constexpr double kMostEntries = 2e9;  // of the factor, which 32 bits must number
  std::vector<int> order(matrix.size());
  std::array<double, AMD_INFO> info{};
  if (!order.empty() &&
      (amd_order(static_cast<int>(order.size()), matrix.starts.data(), matrix.rows.data(),
                 order.data(), nullptr, info.data()) < AMD_OK ||
       info[AMD_LNZ] > kMostEntries))
    return absl::ResourceExhaustedError("the sparse factor does not fit in memory");
  return std::vector<uint32_t>(order.begin(), order.end());
}

// Calls visit(entry, row, column) with places in the reordered lower triangle.
template <typename Visitor>
void ForEachEntry(const SymmetricMatrix& matrix, std::span<const uint32_t> ranks,
                  const Visitor& visit) {
  for (size_t j = 0; j < matrix.size(); ++j) {
    for (int e = matrix.starts[j]; e < matrix.starts[j + 1]; ++e) {
      const auto [column, row] = std::minmax(ranks[matrix.rows[e]], ranks[j]);
      visit(e, row, column);
    }
  }
}

// Row k of L has an entry in each column on the ways up the elimination tree from the matrix's own
// entries in that row, as far as k (Liu 1990). The tree is found on the way.
IndexLists PanelRows(const IndexLists& columns_by_row) {
  const size_t size = columns_by_row.size();
  std::vector<uint32_t> parents(size, kNone);
  return IndexLists::Collect((size + 3) / 4, [&](const auto& add) {
    std::vector<uint32_t> column_seen_in(size, kNone);
    std::vector<uint32_t> panel_seen_in((size + 3) / 4, kNone);
    for (uint32_t row = 0; row < size; ++row) {
      column_seen_in[row] = panel_seen_in[row / 4] = row;
      for (uint32_t column : columns_by_row[row]) {
        for (; std::exchange(column_seen_in[column], row) != row; column = parents[column]) {
          if (parents[column] == kNone) parents[column] = row;
          if (std::exchange(panel_seen_in[column / 4], row) != row) add(column / 4, row);
        }
      }
    }
  });
}

}  // namespace

StatusOr<CholeskyAnalysis> CholeskyAnalysis::Of(const SymmetricMatrix& matrix) {
  SM_ASSIGN_OR_RETURN(std::vector<uint32_t> order, FillReducingOrder(matrix));
  std::vector<uint32_t> ranks(order.size());
  for (uint32_t rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;

  CholeskyAnalysis analysis;
  analysis.slots.resize(matrix.rows.size());
  analysis.entries = IndexLists::Collect((order.size() + 3) / 4, [&](const auto& add) {
    ForEachEntry(matrix, ranks, [&](uint32_t entry, uint32_t row, uint32_t column) {
      add(column / 4, entry);
      analysis.slots[entry] = 4 * row + column % 4;
    });
  });
  IndexLists panel_rows = PanelRows(IndexLists::Collect(order.size(), [&](const auto& add) {
    ForEachEntry(matrix, ranks,
                 [&](uint32_t /*entry*/, uint32_t row, uint32_t column) { add(row, column); });
  }));
  analysis.pattern =
      std::make_shared<const Pattern>(Pattern{std::move(order), std::move(panel_rows)});
  return analysis;
}

// Left-looking: each panel is gathered in x, less what the earlier ones that reach it account for.
// Those also touch rows that the panel lacks, but only ever with an exact 0.
StatusOr<Cholesky> Cholesky::Of(const CholeskyAnalysis& analysis, const SymmetricMatrix& matrix,
                                const StopCheck& stop) {
  constexpr size_t kRowsBetweenPolls = 4096;
  const IndexLists& rows = analysis.pattern->panel_rows;
  Cholesky factor;
  factor.pattern_ = analysis.pattern;
  factor.corners_.resize(rows.size());
  factor.pivots_.resize(rows.size());
  factor.below_.resize(rows.items.size());
  const Panels panels{rows, factor.corners_.data(), factor.pivots_.data(), factor.below_.data()};
  std::vector<Quartet> x(4 * rows.size());
  for (size_t spare = matrix.size(); spare < x.size(); ++spare) x[spare][spare % 4] = 1;

  // Each finished panel waits in the list of the panel that its next row lies in.
  struct Waiting {
    uint32_t place;
    uint32_t next;
  };
  std::vector<Waiting> waiting(rows.size());
  std::vector<uint32_t> first_waiting(rows.size(), kNone);
  const auto wait_at = [&](uint32_t panel, uint32_t place) {
    if (place < rows.starts[panel + 1])
      waiting[panel] = {place, std::exchange(first_waiting[rows.items[place] / 4], panel)};
  };

  size_t next_poll = 0;
  for (uint32_t p = 0; p < rows.size(); ++p) {
    if (rows.starts[p] >= next_poll) {
      SM_RETURN_IF_ERROR(CheckStop(stop));
      next_poll = rows.starts[p] + kRowsBetweenPolls;
    }
    for (const uint32_t entry : analysis.entries[p])
      x[analysis.slots[entry] / 4][analysis.slots[entry] % 4] += matrix.values[entry];
    for (uint32_t earlier = first_waiting[p]; earlier != kNone;) {
      const auto [place, next] = waiting[earlier];
      wait_at(earlier, SubtractPanel(panels, earlier, place, p, x.data()));
      earlier = next;
    }
    SM_RETURN_IF_ERROR(factor.FinishPanel(p, x.data()));
    wait_at(p, rows.starts[p]);
  }
  return factor;
}

Status Cholesky::FinishPanel(uint32_t panel, Quartet* x) {
  QuartetSquare& corner = corners_[panel];
  std::copy_n(x + 4 * size_t{panel}, 4, corner.begin());
  QuartetSquare divider{};  // L⁻ᵀ D⁻¹ of the corner, which turns the rows below into L
  for (size_t j = 0; j < 4; ++j) divider[j][j] = 1;
#pragma GCC unroll 4
  for (size_t j = 0; j < 4; ++j) {
    const double pivot = pivots_[panel][j] = corner[j][j];
    if (!std::isnormal(pivot))
      return InvalidArgument("a linear system is singular: the mesh or a weight is too extreme");
    const double inverse = corner[j][j] = 1 / pivot;
#pragma GCC unroll 4
    for (size_t i = 3; i > j; --i) {
      const double entry = corner[i][j] * inverse;
      for (size_t k = j + 1; k <= i; ++k) corner[i][k] -= entry * corner[k][j];
      for (size_t k = 0; k <= j; ++k) divider[k][i] -= entry * divider[k][j];
      corner[i][j] = entry;
    }
    for (size_t k = 0; k <= j; ++k) divider[k][j] *= inverse;
  }
  const IndexLists& rows = pattern_->panel_rows;
  TakeRows(rows[panel], divider, x, below_.data() + rows.starts[panel]);
  return OkStatus();
}

void Cholesky::Solve(std::span<double> values, size_t width) const {
  const std::vector<uint32_t>& order = pattern_->order;
  std::vector<Quartet> x(4 * corners_.size());
  for (size_t first = 0; first < width; first += 4) {
    // Spare columns repeat the last.
    std::array<size_t, 4> columns{};
    for (size_t c = 0; c < 4; ++c) columns[c] = std::min(first + c, width - 1);
    for (size_t i = 0; i < order.size(); ++i) {
      const double* const row = &values[order[i] * width];
      x[i] = {{row[columns[0]], row[columns[1]], row[columns[2]], row[columns[3]]}};
    }
    SolvePanels({pattern_->panel_rows, corners_.data(), pivots_.data(), below_.data()}, x.data());
    for (size_t i = 0; i < order.size(); ++i) {
#pragma GCC unroll 4
      for (size_t c = 0; c < 4; ++c) values[order[i] * width + columns[c]] = x[i][c];
    }
  }
}

size_t Cholesky::NegativePivots() const {
  size_t count = 0;
  for (const Quartet& pivots : pivots_)
    count += std::ranges::count_if(pivots, [](double pivot) { return pivot < 0; });
  return count;
}

}  // namespace smoothmap
