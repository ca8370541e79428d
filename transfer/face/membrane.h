#pragma once

#include <span>
#include <vector>

#include "core/numeric/sparse/cholesky.h"
#include "transfer/face/sheet.h"

namespace smoothmap {

// Smooth values for some vertices of a sheet, from those around them. With cotangent weights w and
// masses m, the values u minimise
//
//   Σ over edges of w_ij (u_i - u_j)² + Σ over the free vertices of m_i (u_i - v_i)² / length²,
//
// where v are the values that they had. With no length, u is harmonic.
class Membrane {
 public:
  Membrane() = default;
  static StatusOr<Membrane> Of(const Sheet& sheet, std::vector<uint32_t> free,
                               const StopCheck& stop, double length = INFINITY);

  // `values` has `width` numbers for each vertex of the sheet.
  void Relax(std::span<double> values, size_t width) const;
  void Relax(std::vector<Vec3>& values) const { Relax(Flat(values), 3); }

  const std::vector<uint32_t>& free() const { return free_; }
  // The other vertices that it reads, ascending.
  const std::vector<uint32_t>& held() const { return held_; }

 private:
  struct Tie {
    uint32_t row;
    uint32_t vertex;  // the row's own, or one that is held
    double weight;
  };

  std::vector<uint32_t> free_;
  std::vector<uint32_t> held_;
  std::vector<Tie> ties_;
  Cholesky factor_;
};

}  // namespace smoothmap
