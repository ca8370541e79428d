#pragma once

#include <vector>

#include "core/base/stop.h"
#include "core/numeric/dense/float_matrix.h"
#include "core/numeric/sparse/cholesky.h"
#include "core/surface/mesh/laplacian.h"

namespace smoothmap {

// The first solutions of W φ = λ A φ, with ΦᵀAΦ = I. A function's sign makes it positive at the
// first vertex, in the given numbering, where it reaches half its greatest magnitude.
struct Eigenbasis {
  std::vector<double> values;  // ascending, repeated ones as often as they repeat
  FloatMatrix functions;       // one row a vertex

  size_t size() const { return values.size(); }
  size_t Bytes() const { return BytesOf(values) + functions.Bytes(); }
};

// Stored bases carry this number. Raise it with any change, in the repair, the proxies, the
// Laplacian or the eigensolver, after which the same mesh would give a basis with other bytes.
inline constexpr uint64_t kEigenbasisRevision = 2;

// `size` is at most the number of vertices; `analysis` is that of a LaplacianSystem.
StatusOr<Eigenbasis> ComputeEigenbasis(const Surface& surface, const Laplacian& laplacian,
                                       const CholeskyAnalysis& analysis, size_t size,
                                       const StopCheck& stop);

}  // namespace smoothmap
