#include "core/numeric/sparse/triangular_kernel.h"

#include "core/numeric/dense/dispatch.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numeric/sparse/triangular_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace smoothmap::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// As many of the kWidth right-hand sides as one vector holds.
template <size_t kWidth>
void SolveLanes(const FactorArrays factor, double* x) {
  const hn::CappedTag<double, kWidth> tag;
  const auto row = [&](size_t i) HWY_ATTR { return hn::LoadU(tag, x + kWidth * i); };
  const auto entry = [&](int e) HWY_ATTR { return hn::Set(tag, factor.values[e]); };
  for (size_t column = 0; column < factor.size; ++column) {
    const auto known = row(column);
    for (int e = factor.starts[column], end = factor.starts[column + 1]; e < end; ++e) {
      const size_t i = factor.rows[e];
      hn::StoreU(hn::NegMulAdd(entry(e), known, row(i)), tag, x + kWidth * i);
    }
  }
  for (size_t column = factor.size; column-- > 0;) {
    // Two sums, to halve the chain of dependent additions.
    auto even = hn::Div(row(column), hn::Set(tag, factor.pivots[column]));
    auto odd = hn::Zero(tag);
    const int first = factor.starts[column];
    int e = factor.starts[column + 1] - 1;
    for (; e > first; e -= 2) {
      even = hn::NegMulAdd(entry(e), row(factor.rows[e]), even);
      odd = hn::NegMulAdd(entry(e - 1), row(factor.rows[e - 1]), odd);
    }
    if (e == first) even = hn::NegMulAdd(entry(e), row(factor.rows[e]), even);
    hn::StoreU(hn::Add(even, odd), tag, x + kWidth * column);
  }
}

}  // namespace

void SolveOneKernel(const FactorArrays& factor, double* x) { SolveLanes<1>(factor, x); }

void SolveFourKernel(const FactorArrays& factor, double* x) {
  for (size_t lane = 0; lane < 4; lane += hn::Lanes(hn::CappedTag<double, 4>()))
    SolveLanes<4>(factor, x + lane);
}

}  // namespace smoothmap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smoothmap {

void SolveOne(const FactorArrays& factor, double* x) { SM_DISPATCH(SolveOneKernel)(factor, x); }

void SolveFour(const FactorArrays& factor, double* x) { SM_DISPATCH(SolveFourKernel)(factor, x); }

}  // namespace smoothmap
#endif
