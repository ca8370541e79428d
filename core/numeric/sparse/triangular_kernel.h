#pragma once

#include <cstddef>

namespace smoothmap {

// An LDLᵀ factor: L by columns, without its unit diagonal.
struct FactorArrays {
  size_t size;
  const int* starts;
  const int* rows;
  const double* values;
  const double* pivots;
};

// Solves L D Lᵀ x = x in place, for one right-hand side or for four, stored row by row.
// cholmod_solve needs a mutable workspace and column-major values; these need neither.
void SolveOne(const FactorArrays& factor, double* x);
void SolveFour(const FactorArrays& factor, double* x);

}  // namespace smoothmap
