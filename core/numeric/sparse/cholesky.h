// Sparse LDLᵀ factorisation:
//
//   SM_ASSIGN_OR_RETURN(const auto analysis, CholeskyAnalysis::Of(matrix));
//   SM_ASSIGN_OR_RETURN(const auto factor, Cholesky::Of(analysis, matrix, stop));
//   factor.Solve(right_hand_sides, 3);
//
// The factor is kept in panels of four columns, which suits the vector registers. On a surface,
// that is several times faster than CHOLMOD's simplicial code, and its supernodal code would need a
// BLAS. Both objects are immutable, so any number of threads may share them.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/base/bytes.h"
#include "core/base/index_lists.h"
#include "core/base/stop.h"
#include "core/numeric/sparse/quartet.h"

namespace smoothmap {

// The upper triangle of a symmetric matrix, by columns, with rows ascending.
struct SymmetricMatrix {
  std::vector<int> starts = {0};
  std::vector<int> rows;
  std::vector<double> values;

  size_t size() const { return starts.size() - 1; }
  void Add(size_t row, double value) {
    rows.push_back(static_cast<int>(row));
    values.push_back(value);
  }
  void EndColumn() { starts.push_back(static_cast<int>(rows.size())); }
};

// What depends on the pattern alone.
struct CholeskyAnalysis {
  // What a factor keeps of it.
  struct Pattern {
    std::vector<uint32_t> order;  // by AMD, which keeps the factor sparse
    IndexLists panel_rows;        // see Panels

    size_t Bytes() const { return BytesOf(order) + panel_rows.Bytes(); }
  };

  std::shared_ptr<const Pattern> pattern;
  IndexLists entries;           // of the matrix, by the panel that each falls in
  std::vector<uint32_t> slots;  // by entry: 4 × its row + its column there

  static StatusOr<CholeskyAnalysis> Of(const SymmetricMatrix& matrix);
  size_t Bytes() const { return pattern->Bytes() + entries.Bytes() + BytesOf(slots); }
};

class Cholesky {
 public:
  // `matrix` has the pattern that was analysed. It may be indefinite; but this does not pivot, and
  // fails if a pivot is 0.
  static StatusOr<Cholesky> Of(const CholeskyAnalysis& analysis, const SymmetricMatrix& matrix,
                               const StopCheck& stop);

  // Overwrites `values`, which holds `width` right-hand sides row by row, with the solutions.
  void Solve(std::span<double> values, size_t width = 1) const;

  // The number of negative eigenvalues, by Sylvester's law of inertia.
  size_t NegativePivots() const;

  // With the pattern, which it may come to hold alone.
  size_t Bytes() const { return pattern_->Bytes() + BytesOf(corners_, pivots_, below_); }

 private:
  Status FinishPanel(uint32_t panel, Quartet* x);

  std::shared_ptr<const CholeskyAnalysis::Pattern> pattern_;
  std::vector<QuartetSquare> corners_;
  std::vector<Quartet> pivots_;
  std::vector<Quartet> below_;
};

}  // namespace smoothmap
