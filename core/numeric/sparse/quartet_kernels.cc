#include "core/numeric/sparse/quartet_kernels.h"

#include "core/numeric/dense/dispatch.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numeric/sparse/quartet_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace smoothmap::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 4>;
using Doubles = hn::Vec<Tag>;
constexpr size_t kLanes = hn::MaxLanes(Tag());

// Narrower vectors than a Quartet take a pass for each `lane` that they start at.
HWY_INLINE Doubles Get(const Quartet& quartet, size_t lane) {
  return hn::Load(Tag(), quartet.data() + lane);
}
HWY_INLINE void Put(Doubles value, Quartet& quartet, size_t lane) {
  hn::Store(value, Tag(), quartet.data() + lane);
}
HWY_INLINE Doubles All(double value) { return hn::Set(Tag(), value); }

// The rows of a 4 × 4 matrix, in registers.
struct Rows {
  Doubles r0, r1, r2, r3;

  static HWY_INLINE Rows Of(const Quartet* rows, size_t lane) {
    return {Get(rows[0], lane), Get(rows[1], lane), Get(rows[2], lane), Get(rows[3], lane)};
  }
  static HWY_INLINE Rows Zero() { return {All(0), All(0), All(0), All(0)}; }

  HWY_INLINE void StoreIn(Quartet* rows, size_t lane) const {
    Put(r0, rows[0], lane);
    Put(r1, rows[1], lane);
    Put(r2, rows[2], lane);
    Put(r3, rows[3], lane);
  }

  // row · this
  HWY_INLINE Doubles After(const Quartet& row) const {
    return hn::Add(hn::MulAdd(All(row[1]), r1, hn::Mul(All(row[0]), r0)),
                   hn::MulAdd(All(row[3]), r3, hn::Mul(All(row[2]), r2)));
  }

  // this += columnᵀ · row
  HWY_INLINE void AddOuter(const Quartet& column, Doubles row) {
    r0 = hn::MulAdd(All(column[0]), row, r0);
    r1 = hn::MulAdd(All(column[1]), row, r1);
    r2 = hn::MulAdd(All(column[2]), row, r2);
    r3 = hn::MulAdd(All(column[3]), row, r3);
  }
};

// x[rows[e]] -= below[e] · matrix, for e in [first, end).
HWY_INLINE void Scatter(const Panels& panels, uint32_t first, uint32_t end, const Rows& matrix,
                        size_t lane, Quartet* x) {
  // Vector stores may alias anything, so the arrays' addresses are read once.
  const uint32_t* const rows = panels.rows.items.data();
  const Quartet* const below = panels.below;
  for (size_t e = first; e < end; ++e) {
    Quartet& row = x[rows[e]];
    Put(hn::Sub(Get(row, lane), matrix.After(below[e])), row, lane);
  }
}

HWY_INLINE void SolveForwards(const Panels& panels, size_t lane, Quartet* x) {
  for (size_t p = 0; p < panels.rows.size(); ++p) {
    const QuartetSquare& l = panels.corners[p];
    Rows y = Rows::Of(x + 4 * p, lane);
    y.r1 = hn::NegMulAdd(All(l[1][0]), y.r0, y.r1);
    y.r2 = hn::NegMulAdd(All(l[2][1]), y.r1, hn::NegMulAdd(All(l[2][0]), y.r0, y.r2));
    y.r3 = hn::NegMulAdd(All(l[3][1]), y.r1, hn::NegMulAdd(All(l[3][0]), y.r0, y.r3));
    y.r3 = hn::NegMulAdd(All(l[3][2]), y.r2, y.r3);
    y.StoreIn(x + 4 * p, lane);
    Scatter(panels, panels.rows.starts[p], panels.rows.starts[p + 1], y, lane, x);
  }
}

HWY_INLINE void SolveBackwards(const Panels& panels, size_t lane, Quartet* x) {
  const uint32_t* const rows = panels.rows.items.data();
  for (size_t p = panels.rows.size(); p-- > 0;) {
    // The far rows first, which were solved longest ago; and two sums, to halve the chain.
    Rows even = Rows::Zero();
    Rows odd = even;
    const size_t first = panels.rows.starts[p];
    size_t e = panels.rows.starts[p + 1];
    for (; e >= first + 2; e -= 2) {
      even.AddOuter(panels.below[e - 1], Get(x[rows[e - 1]], lane));
      odd.AddOuter(panels.below[e - 2], Get(x[rows[e - 2]], lane));
    }
    if (e > first) even.AddOuter(panels.below[first], Get(x[rows[first]], lane));

    const QuartetSquare& l = panels.corners[p];
    Rows y = Rows::Of(x + 4 * p, lane);
    y = {hn::MulSub(All(l[0][0]), y.r0, hn::Add(even.r0, odd.r0)),
         hn::MulSub(All(l[1][1]), y.r1, hn::Add(even.r1, odd.r1)),
         hn::MulSub(All(l[2][2]), y.r2, hn::Add(even.r2, odd.r2)),
         hn::MulSub(All(l[3][3]), y.r3, hn::Add(even.r3, odd.r3))};
    y.r2 = hn::NegMulAdd(All(l[3][2]), y.r3, y.r2);
    y.r1 = hn::NegMulAdd(All(l[2][1]), y.r2, hn::NegMulAdd(All(l[3][1]), y.r3, y.r1));
    y.r0 = hn::NegMulAdd(All(l[2][0]), y.r2, hn::NegMulAdd(All(l[3][0]), y.r3, y.r0));
    y.r0 = hn::NegMulAdd(All(l[1][0]), y.r1, y.r0);
    y.StoreIn(x + 4 * p, lane);
  }
}

}  // namespace

uint32_t SubtractPanelKernel(const Panels& panels, uint32_t earlier, uint32_t first, uint32_t later,
                             Quartet* x) {
  static constexpr QuartetSquare kIdentity = {
      {{{1, 0, 0, 0}}, {{0, 1, 0, 0}}, {{0, 0, 1, 0}}, {{0, 0, 0, 1}}}};
  const uint32_t* const rows = panels.rows.items.data();
  const uint32_t end = panels.rows.starts[earlier + 1];
  const Quartet& pivots = panels.pivots[earlier];
  uint32_t past = first;
  for (size_t lane = 0; lane < 4; lane += kLanes) {
    Rows m = Rows::Zero();  // Lᵀ of the rows in the corner
    for (past = first; past < end && rows[past] / 4 == later; ++past)
      m.AddOuter(panels.below[past], Get(kIdentity[rows[past] % 4], lane));
    m = {hn::Mul(All(pivots[0]), m.r0), hn::Mul(All(pivots[1]), m.r1),
         hn::Mul(All(pivots[2]), m.r2), hn::Mul(All(pivots[3]), m.r3)};
    Scatter(panels, first, end, m, lane, x);
  }
  return past;
}

void TakeRowsKernel(std::span<const uint32_t> rows, const QuartetSquare& matrix, Quartet* x,
                    Quartet* out) {
  for (size_t lane = 0; lane < 4; lane += kLanes) {
    const Rows m = Rows::Of(matrix.data(), lane);
    for (size_t i = 0; i < rows.size(); ++i) {
      Put(m.After(x[rows[i]]), out[i], lane);
      if (lane + kLanes == 4) x[rows[i]] = {};
    }
  }
}

void SolvePanelsKernel(const Panels& panels, Quartet* x) {
  for (size_t lane = 0; lane < 4; lane += kLanes) {
    SolveForwards(panels, lane, x);
    SolveBackwards(panels, lane, x);
  }
}

QuartetSquare CrossKernel(std::span<const Quartet> a, std::span<const Quartet> b) {
  QuartetSquare product;
  for (size_t lane = 0; lane < 4; lane += kLanes) {
    Rows even = Rows::Zero();
    Rows odd = even;
    size_t i = 0;
    for (; i + 1 < a.size(); i += 2) {
      even.AddOuter(a[i], Get(b[i], lane));
      odd.AddOuter(a[i + 1], Get(b[i + 1], lane));
    }
    if (i < a.size()) even.AddOuter(a[i], Get(b[i], lane));
    Rows{hn::Add(even.r0, odd.r0), hn::Add(even.r1, odd.r1), hn::Add(even.r2, odd.r2),
         hn::Add(even.r3, odd.r3)}
        .StoreIn(product.data(), lane);
  }
  return product;
}

void SubtractProductKernel(std::span<const Quartet> a, const QuartetSquare& matrix,
                           std::span<Quartet> x) {
  for (size_t lane = 0; lane < 4; lane += kLanes) {
    const Rows m = Rows::Of(matrix.data(), lane);
    for (size_t i = 0; i < a.size(); ++i) Put(hn::Sub(Get(x[i], lane), m.After(a[i])), x[i], lane);
  }
}

}  // namespace smoothmap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smoothmap {

uint32_t SubtractPanel(const Panels& panels, uint32_t earlier, uint32_t first, uint32_t later,
                       Quartet* x) {
  return SM_DISPATCH(SubtractPanelKernel)(panels, earlier, first, later, x);
}

void TakeRows(std::span<const uint32_t> rows, const QuartetSquare& matrix, Quartet* x,
              Quartet* out) {
  SM_DISPATCH(TakeRowsKernel)(rows, matrix, x, out);
}

void SolvePanels(const Panels& panels, Quartet* x) { SM_DISPATCH(SolvePanelsKernel)(panels, x); }

QuartetSquare Cross(std::span<const Quartet> a, std::span<const Quartet> b) {
  return SM_DISPATCH(CrossKernel)(a, b);
}

void SubtractProduct(std::span<const Quartet> a, const QuartetSquare& matrix,
                     std::span<Quartet> x) {
  SM_DISPATCH(SubtractProductKernel)(a, matrix, x);
}

}  // namespace smoothmap
#endif
