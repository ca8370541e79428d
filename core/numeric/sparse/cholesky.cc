#include "core/numeric/sparse/cholesky.h"

#include <cholmod.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/numeric/sparse/triangular_kernel.h"

namespace smoothmap {
namespace {

// CHOLMOD's workspace and the objects made in it, for one operation on one thread.
struct Cholmod {
  Cholmod() {
    cholmod_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SIMPLICIAL;  // faster on surfaces, and needs no BLAS
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_AMD;  // METIS calls rand()
    common.grow2 = 0;
  }
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;
  ~Cholmod() {
    cholmod_free_sparse(&lower, &common);
    cholmod_free_sparse(&upper, &common);
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
  }

  Status Failure() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY || common.status == CHOLMOD_TOO_LARGE) {
      return absl::ResourceExhaustedError("the sparse factor does not fit in memory");
    }
    return InvalidArgument("a linear system is singular: the mesh or a weight is too extreme");
  }

  cholmod_common common{};
  cholmod_factor* factor = nullptr;
  cholmod_sparse* lower = nullptr;
  cholmod_sparse* upper = nullptr;
};

// CHOLMOD only reads these arrays, but declares them without const.
cholmod_sparse ViewOf(const SymmetricMatrix& matrix) {
  cholmod_sparse view{};
  view.nrow = view.ncol = matrix.size();
  view.nzmax = matrix.rows.size();
  view.p = const_cast<int*>(matrix.starts.data());
  view.i = const_cast<int*>(matrix.rows.data());
  view.x = const_cast<double*>(matrix.values.data());
  view.stype = 1;
  view.itype = CHOLMOD_INT;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = view.packed = 1;
  return view;
}

}  // namespace

StatusOr<CholeskyAnalysis> CholeskyAnalysis::Of(const SymmetricMatrix& matrix) {
  Cholmod cholmod;
  cholmod_sparse view = ViewOf(matrix);
  cholmod.factor = cholmod_analyze(&view, &cholmod.common);
  if (cholmod.factor == nullptr) return cholmod.Failure();
  const int* const order = static_cast<const int*>(cholmod.factor->Perm);
  const int* const counts = static_cast<const int*>(cholmod.factor->ColCount);
  return CholeskyAnalysis{{order, order + matrix.size()}, {counts, counts + matrix.size()}};
}

StatusOr<Cholesky> Cholesky::Of(const CholeskyAnalysis& analysis, const SymmetricMatrix& matrix,
                                const StopCheck& stop) {
  const size_t size = matrix.size();
  Cholesky result;
  result.order_ = analysis.order;

  Cholmod cholmod;
  cholmod_common* const common = &cholmod.common;
  cholmod_sparse view = ViewOf(matrix);
  cholmod.lower = cholmod_ptranspose(&view, 1, result.order_.data(), nullptr, 0, common);
  if (cholmod.lower == nullptr) return cholmod.Failure();
  cholmod.upper = cholmod_transpose(cholmod.lower, 1, common);
  cholmod_factor* const factor = cholmod.factor = cholmod_allocate_factor(size, common);
  if (cholmod.upper == nullptr || factor == nullptr) return cholmod.Failure();
  std::copy_n(analysis.column_counts.begin(), size, static_cast<int*>(factor->ColCount));

  // A few rows at a time, so that a stop is noticed even in the dense rows at the end.
  std::array<double, 2> no_shift = {0, 0};
  for (size_t row = 0; row < size;) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    const size_t end = std::min(size, row + std::clamp<size_t>((size - row) / 8, 256, 4096));
    cholmod_rowfac(cholmod.upper, nullptr, no_shift.data(), row, end, factor, common);
    if (common->status != CHOLMOD_OK) return cholmod.Failure();
    row = end;
  }

  const int* const starts = static_cast<const int*>(factor->p);
  const int* const counts = static_cast<const int*>(factor->nz);
  const int* const rows = static_cast<const int*>(factor->i);
  const double* const values = static_cast<const double*>(factor->x);
  result.starts_ = {0};
  result.rows_.reserve(factor->nzmax - size);
  result.values_.reserve(factor->nzmax - size);
  for (size_t column = 0; column < size; ++column) {
    const int first = starts[column];
    const int last = first + counts[column];
    if (!std::isnormal(values[first])) return cholmod.Failure();
    result.pivots_.push_back(values[first]);
    result.rows_.insert(result.rows_.end(), rows + first + 1, rows + last);
    result.values_.insert(result.values_.end(), values + first + 1, values + last);
    result.starts_.push_back(static_cast<int>(result.rows_.size()));
  }
  return result;
}

void Cholesky::Solve(std::span<double> values, size_t width) const {
  const size_t size = order_.size();
  const FactorArrays factor{size, starts_.data(), rows_.data(), values_.data(), pivots_.data()};
  const size_t lanes = width == 1 ? 1 : 4;
  struct alignas(4 * sizeof(double)) Quad {
    std::array<double, 4> values;
  };
  std::vector<Quad> storage((lanes * size + 3) / 4);
  auto* const x = reinterpret_cast<double*>(storage.data());
  for (size_t first = 0; first < width; first += lanes) {
    const size_t count = std::min(lanes, width - first);
    for (size_t c = 0; c < lanes; ++c) {
      for (size_t i = 0; i < size; ++i)
        x[lanes * i + c] = c < count ? values[order_[i] * width + first + c] : 0;
    }
    (lanes == 1 ? SolveOne : SolveFour)(factor, x);
    for (size_t c = 0; c < count; ++c) {
      for (size_t i = 0; i < size; ++i) values[order_[i] * width + first + c] = x[lanes * i + c];
    }
  }
}

size_t Cholesky::NegativePivots() const {
  return std::count_if(pivots_.begin(), pivots_.end(), [](double pivot) { return pivot < 0; });
}

}  // namespace smoothmap
