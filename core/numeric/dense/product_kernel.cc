#include "core/numeric/dense/product_kernel.h"

#include "core/numeric/dense/dispatch.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numeric/dense/product_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace smoothmap::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;

// One tile of the product, summed in registers.
template <size_t kRows, size_t kVectors>
HWY_INLINE void Tile(const Product& p, size_t row, size_t column) {
  const Tag tag;
  const size_t lanes = hn::Lanes(tag);
  const auto place = [&](size_t i) HWY_ATTR {
    return p.out + (row + i / kVectors) * p.out_stride + column + i % kVectors * lanes;
  };
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): std::array would not inline under target attributes
  hn::Vec<Tag> sums[kRows * kVectors];
#pragma GCC unroll 16
  for (size_t i = 0; i < kRows * kVectors; ++i)
    sums[i] = p.accumulate ? hn::LoadU(tag, place(i)) : hn::Zero(tag);
  const float* a = p.a + row * p.a_row_step;
  const float* b = p.b + column;
  for (size_t d = 0; d < p.depth; ++d, a += p.a_depth_step, b += p.b_stride) {
#pragma GCC unroll 16
    for (size_t i = 0; i < kRows * kVectors; ++i) {
      sums[i] = hn::MulAdd(hn::Set(tag, a[i / kVectors * p.a_row_step]),
                           hn::LoadU(tag, b + i % kVectors * lanes), sums[i]);
    }
  }
#pragma GCC unroll 16
  for (size_t i = 0; i < kRows * kVectors; ++i) {
    hn::StoreU(sums[i], tag, place(i));
  }
}

}  // namespace

void ScaleRowsKernel(const FloatMatrix& matrix, const uint32_t* rows, const double* weights,
                     size_t count, FloatMatrix& out) {
  const Tag tag;
  const size_t columns = out.columns();
  for (size_t i = 0; i < count; ++i) {
    const auto weight = hn::Set(tag, static_cast<float>(weights[i]));
    const float* const from = matrix.Row(rows[i]);
    float* const to = out.Row(i);
    for (size_t c = 0; c < columns; c += hn::Lanes(tag))
      hn::Store(hn::Mul(weight, hn::Load(tag, from + c)), tag, to + c);
  }
}

void ProductKernel(const Product& product) {
  const Product p = product;  // a copy, which the stores cannot alias
  const size_t lanes = hn::Lanes(Tag());
  for (size_t row = 0; row < p.rows; row += 8) {
    size_t column = 0;
    for (; column + lanes < p.columns; column += 2 * lanes) {
      if constexpr (hn::MaxLanes(Tag()) == 16) {  // 32 registers
        Tile<8, 2>(p, row, column);
      } else {
        Tile<4, 2>(p, row, column);
        Tile<4, 2>(p, row + 4, column);
      }
    }
    if (column < p.columns) Tile<8, 1>(p, row, column);
  }
}

}  // namespace smoothmap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smoothmap {

void ScaleRows(const FloatMatrix& matrix, const uint32_t* rows, const double* weights, size_t count,
               FloatMatrix& out) {
  SM_DISPATCH(ScaleRowsKernel)(matrix, rows, weights, count, out);
}

void Compute(const Product& product) { SM_DISPATCH(ProductKernel)(product); }

}  // namespace smoothmap
#endif
