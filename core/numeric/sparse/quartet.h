#pragma once

#include <array>

namespace smoothmap {

// One row of four columns, as a vector register holds it. A factor keeps its columns in fours, and
// so do its right-hand sides and the eigensolver's basis.
struct alignas(4 * sizeof(double)) Quartet : std::array<double, 4> {};

// A 4 × 4 matrix, by rows.
using QuartetSquare = std::array<Quartet, 4>;

}  // namespace smoothmap
