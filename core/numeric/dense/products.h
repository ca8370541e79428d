// Products of tall matrices (one row a vertex) with small ones.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>

#include "core/numeric/dense/float_matrix.h"

namespace smoothmap {

// Writes tall[:, :small.rows()] · small into `out` from column `first` on, followed by up to 15
// columns of zeros: `out` must have first + RoundUp(small.cols(), 16) columns of storage.
void MultiplyInto(const FloatMatrix& tall, const Eigen::MatrixXd& small, FloatMatrix& out,
                  size_t first = 0);

FloatMatrix Multiply(const FloatMatrix& tall, const Eigen::MatrixXd& small);

// Σ_i weights[i] · a[i, :size]ᵀ · b[b_rows[i], :size]; without `b_rows`, row i of b.
Eigen::MatrixXd WeightedCross(const FloatMatrix& a, const FloatMatrix& b,
                              std::span<const uint32_t> b_rows, std::span<const double> weights,
                              size_t size);

// matrix[rows, :size].
Eigen::MatrixXd GatherRows(const FloatMatrix& matrix, std::span<const uint32_t> rows, size_t size);

}  // namespace smoothmap
