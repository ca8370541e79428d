#pragma once

#include <cstddef>
#include <cstdint>

#include "core/numeric/dense/float_matrix.h"

namespace smoothmap {

// out = a · b in float32, compiled for each SIMD target and chosen at run time. It computes whole
// tiles: the arrays must reach to a multiple of 8 rows and 16 columns.
struct Product {
  size_t rows, depth, columns;
  const float* a;
  size_t a_row_step, a_depth_step;  // swapped, they transpose a
  const float* b;
  size_t b_stride;
  float* out;
  size_t out_stride;
  bool accumulate = false;  // add to out
};

void Compute(const Product& product);

// out[i] = weights[i] · matrix[rows[i]], over out's columns, for i below `count`.
void ScaleRows(const FloatMatrix& matrix, const uint32_t* rows, const double* weights, size_t count,
               FloatMatrix& out);

}  // namespace smoothmap
