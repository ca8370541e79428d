#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace smoothmap {

constexpr size_t RoundUp(size_t value, size_t step) { return (value + step - 1) / step * step; }

// A row-major float32 matrix for the vector kernels: it starts as zeros, each row starts on a
// cache line, and storage is padded to whole tiles, so that kernels need no edge cases.
class FloatMatrix {
 public:
  static constexpr size_t kColumnTile = 16;
  static constexpr size_t kRowTile = 8;

  FloatMatrix() = default;
  FloatMatrix(size_t rows, size_t columns)
      : rows_(rows), columns_(columns), lines_(RoundUp(rows, kRowTile) * stride() / kColumnTile) {}

  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  size_t stride() const { return RoundUp(columns_, kColumnTile); }

  float* Row(size_t row) { return reinterpret_cast<float*>(lines_.data()) + row * stride(); }
  const float* Row(size_t row) const {
    return reinterpret_cast<const float*>(lines_.data()) + row * stride();
  }
  float& operator()(size_t row, size_t column) { return Row(row)[column]; }
  float operator()(size_t row, size_t column) const { return Row(row)[column]; }

  size_t Bytes() const { return lines_.size() * sizeof(CacheLine); }

 private:
  struct alignas(kColumnTile * sizeof(float)) CacheLine {
    std::array<float, kColumnTile> values;
  };

  size_t rows_ = 0;
  size_t columns_ = 0;
  std::vector<CacheLine> lines_;
};

}  // namespace smoothmap
