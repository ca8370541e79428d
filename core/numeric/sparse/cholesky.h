// Sparse LDLᵀ factorisation by CHOLMOD:
//
//   SM_ASSIGN_OR_RETURN(const auto analysis, CholeskyAnalysis::Of(matrix));
//   SM_ASSIGN_OR_RETURN(const auto factor, Cholesky::Of(analysis, matrix, stop));
//   factor.Solve(right_hand_sides, 3);
//
// Both objects are immutable and hold no CHOLMOD state, so any number of threads may share them.
#pragma once

#include <span>
#include <vector>

#include "core/base/bytes.h"
#include "core/base/stop.h"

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

// What depends on the pattern alone: the fill-reducing order and the factor's column sizes.
struct CholeskyAnalysis {
  std::vector<int> order;
  std::vector<int> column_counts;

  static StatusOr<CholeskyAnalysis> Of(const SymmetricMatrix& matrix);
  size_t Bytes() const { return BytesOf(order, column_counts); }
};

class Cholesky {
 public:
  // Does not pivot: `matrix` may be indefinite, but fails if a pivot is 0.
  static StatusOr<Cholesky> Of(const CholeskyAnalysis& analysis, const SymmetricMatrix& matrix,
                               const StopCheck& stop);

  // Overwrites `values`, which holds `width` right-hand sides row by row, with the solutions.
  void Solve(std::span<double> values, size_t width = 1) const;

  // The number of negative eigenvalues, by Sylvester's law of inertia.
  size_t NegativePivots() const;

  size_t Bytes() const { return BytesOf(order_, starts_, rows_, values_, pivots_); }

 private:
  std::vector<int> order_;
  std::vector<int> starts_;  // L by columns, without its unit diagonal
  std::vector<int> rows_;
  std::vector<double> values_;
  std::vector<double> pivots_;
};

}  // namespace smoothmap
