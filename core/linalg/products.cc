#include "core/linalg/products.h"

#include <algorithm>
#include <vector>

#include "core/base/parallel.h"
#include "core/linalg/product_kernel.h"

namespace smoothmap {
namespace {

constexpr size_t kRowsPerTask = 2048;
// Few enough rows to stay in the first cache, and to lose little to float32 sums.
constexpr size_t kRowsPerPass = 128;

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
  std::vector<RowMajorFloats> partial_sums((a.rows() + kRowsPerTask - 1) / kRowsPerTask);
  ForEachBlock(a.rows(), kRowsPerTask, [&](size_t begin, size_t end) {
    FloatMatrix weighted(kRowsPerPass, size);
    FloatMatrix product(size, size);
    RowMajorFloats sum = RowMajorFloats::Zero(size, size);
    for (size_t first = begin; first < end; first += kRowsPerPass) {
      const size_t count = std::min(kRowsPerPass, end - first);
      for (size_t i = 0; i < count; ++i) {
        const float* const row = b.Row(b_rows.empty() ? first + i : b_rows[first + i]);
        for (size_t column = 0; column < size; column += FloatMatrix::kColumnTile) {
          using Tile = Eigen::Array<float, FloatMatrix::kColumnTile, 1>;
          Tile::Map(weighted.Row(i) + column) =
              static_cast<float>(weights[first + i]) * Tile::Map(row + column);
        }
      }
      Compute({.rows = size,
               .depth = count,
               .columns = size,
               .a = a.Row(first),
               .a_row_step = 1,
               .a_depth_step = a.stride(),
               .b = weighted.Row(0),
               .b_stride = weighted.stride(),
               .out = product.Row(0),
               .out_stride = product.stride()});
      sum += AsEigen(product);
    }
    partial_sums[begin / kRowsPerTask] = std::move(sum);
  });
  Eigen::MatrixXd total = Eigen::MatrixXd::Zero(size, size);
  for (const RowMajorFloats& sum : partial_sums) total += sum.cast<double>();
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
