#include "core/numeric/dense/products.h"

#include <algorithm>
#include <vector>

#include "core/base/index_lists.h"
#include "core/base/parallel.h"
#include "core/numeric/dense/product_kernel.h"

namespace smoothmap {
namespace {

constexpr size_t kRowsPerTask = 1024;  // and so the length of the longest float32 sum
constexpr size_t kRowsPerPass = 64;    // few enough to stay in the first cache

using RowMajorFloats = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

auto AsEigen(FloatMatrix& matrix) {
  return Eigen::Map<RowMajorFloats, 0, Eigen::OuterStride<>>(
      matrix.Row(0), matrix.rows(), matrix.columns(), Eigen::OuterStride<>(matrix.stride()));
}

}  // namespace

void MultiplyInto(const FloatMatrix& tall, const Eigen::MatrixXd& small, FloatMatrix& out,
                  size_t first) {
  FloatMatrix packed(small.rows(), small.cols());
  AsEigen(packed) = small.cast<float>();
  ForEachBlock(tall.rows(), kRowsPerTask, [&](size_t begin, size_t end) {
    Compute({.rows = end - begin,
             .depth = packed.rows(),
             .columns = packed.columns(),
             .a = tall.Row(begin),
             .a_row_step = tall.stride(),
             .a_depth_step = 1,
             .b = packed.Row(0),
             .b_stride = packed.stride(),
             .out = out.Row(begin) + first,
             .out_stride = out.stride()});
  });
}

FloatMatrix Multiply(const FloatMatrix& tall, const Eigen::MatrixXd& small) {
  FloatMatrix out(tall.rows(), small.cols());
  MultiplyInto(tall, small, out);
  return out;
}

Eigen::MatrixXd WeightedCross(const FloatMatrix& a, const FloatMatrix& b,
                              std::span<const uint32_t> b_rows, std::span<const double> weights,
                              size_t size) {
  if (b_rows.empty() && a.rows() > 0) return WeightedCross(a, b, Iota(a.rows()), weights, size);
  std::vector<FloatMatrix> partial_sums((a.rows() + kRowsPerTask - 1) / kRowsPerTask);
  ForEachBlock(a.rows(), kRowsPerTask, [&](size_t begin, size_t end) {
    FloatMatrix weighted(kRowsPerPass, size);
    FloatMatrix& sum = partial_sums[begin / kRowsPerTask] = FloatMatrix(size, size);
    for (size_t first = begin; first < end; first += kRowsPerPass) {
      const size_t count = std::min(kRowsPerPass, end - first);
      ScaleRows(b, &b_rows[first], &weights[first], count, weighted);
      Compute({.rows = size,
               .depth = count,
               .columns = size,
               .a = a.Row(first),
               .a_row_step = 1,
               .a_depth_step = a.stride(),
               .b = weighted.Row(0),
               .b_stride = weighted.stride(),
               .out = sum.Row(0),
               .out_stride = sum.stride(),
               .accumulate = true});
    }
  });
  Eigen::MatrixXd total = Eigen::MatrixXd::Zero(size, size);
  for (FloatMatrix& sum : partial_sums) total += AsEigen(sum).cast<double>();
  return total;
}

Eigen::MatrixXd GatherRows(const FloatMatrix& matrix, std::span<const uint32_t> rows, size_t size) {
  Eigen::MatrixXd gathered(rows.size(), size);
  for (size_t i = 0; i < rows.size(); ++i) {
    for (size_t column = 0; column < size; ++column) gathered(i, column) = matrix(rows[i], column);
  }
  return gathered;
}

}  // namespace smoothmap
