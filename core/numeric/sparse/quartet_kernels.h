// The inner loops on rows of four, compiled for each SIMD target and chosen at run time.
#pragma once

#include <span>

#include "core/base/index_lists.h"
#include "core/numeric/sparse/quartet.h"

namespace smoothmap {

// Panel p of an LDLᵀ factor is columns 4p to 4p + 3. Its corner has 1 / D on the diagonal and L
// below it. The further rows in which any of the four has an entry are listed in rows[p],
// ascending, and `below` has a Quartet beside each item of those lists.
struct Panels {
  const IndexLists& rows;
  const QuartetSquare* corners;
  const Quartet* pivots;  // D itself
  const Quartet* below;
};

// Takes from x, which holds the columns of panel `later` from its corner down, what panel `earlier`
// accounts for. `first` is the place among rows.items of that one's first row in the corner.
// Returns the place of its first row past the corner.
uint32_t SubtractPanel(const Panels& panels, uint32_t earlier, uint32_t first, uint32_t later,
                       Quartet* x);

// out[i] = x[rows[i]] · matrix, and then x[rows[i]] = 0.
void TakeRows(std::span<const uint32_t> rows, const QuartetSquare& matrix, Quartet* x,
              Quartet* out);

// Solves L D Lᵀ x = x in place.
void SolvePanels(const Panels& panels, Quartet* x);

// aᵀ b
QuartetSquare Cross(std::span<const Quartet> a, std::span<const Quartet> b);

// x -= a · matrix
void SubtractProduct(std::span<const Quartet> a, const QuartetSquare& matrix, std::span<Quartet> x);

}  // namespace smoothmap
