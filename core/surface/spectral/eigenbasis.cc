#include "core/surface/spectral/eigenbasis.h"

#include <algorithm>
#include <cmath>

#include "core/numeric/dense/small_dense.h"
#include "core/numeric/sparse/lanczos.h"
#include "core/surface/spectral/systems.h"

namespace smoothmap {
namespace {

// W + A is positive definite, and at unit area 1 is small beside the eigenvalues sought.
constexpr double kShift = 1;

// The symmetric operator √A (W + shift A)⁻¹ √A, whose eigenvalues are 1 / (λ + shift).
class ShiftedInverse {
 public:
  ShiftedInverse(const Surface& surface, Cholesky factor)
      : root_mass_(Eigen::VectorXd::Map(surface.mass.data(), surface.size()).cwiseSqrt()),
        factor_(std::move(factor)) {}

  const Eigen::VectorXd& root_mass() const { return root_mass_; }

  // `x` is stored row by row.
  template <typename Vectors>
  void Apply(Vectors& x) const {
    x.array().colwise() *= root_mass_.array();
    factor_.Solve({x.data(), static_cast<size_t>(x.size())}, x.cols());
    x.array().colwise() *= root_mass_.array();
  }

 private:
  Eigen::VectorXd root_mass_;
  Cholesky factor_;
};

double LaplacianEigenvalue(double inverse_eigenvalue) {
  return std::max(0.0, 1 / std::max(inverse_eigenvalue, 1e-18) - kShift);
}

// The `count` pairs of greatest value among both, ascending.
Eigenpairs Greatest(const Eigenpairs& a, const Eigenpairs& b, Eigen::Index count) {
  Eigenpairs merged{Eigen::VectorXd(count), Eigen::MatrixXd(b.vectors.rows(), count)};
  Eigen::Index i = a.values.size() - 1;
  Eigen::Index j = b.values.size() - 1;
  for (Eigen::Index out = count - 1; out >= 0; --out) {
    const bool from_a = j < 0 || (i >= 0 && a.values[i] >= b.values[j]);
    merged.values[out] = from_a ? a.values[i] : b.values[j];
    merged.vectors.col(out) = from_a ? a.vectors.col(i--) : b.vectors.col(j--);
  }
  return merged;
}

Eigenpairs DenseEigenpairs(const ShiftedInverse& inverse, size_t size) {
  const Eigen::Index n = inverse.root_mass().size();
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> matrix(n, n);
  inverse.Apply(matrix.setIdentity());
  return Greatest({}, SymmetricEigenpairs(matrix), size);
}

// Lanczos can miss copies of a repeated eigenvalue. The inertia of W - τA counts the eigenvalues
// below τ, and any that are missing are sought in the complement of those found.
StatusOr<Eigenpairs> SparseEigenpairs(const Surface& surface, const Laplacian& laplacian,
                                      const CholeskyAnalysis& analysis,
                                      const ShiftedInverse& inverse, size_t size,
                                      const StopCheck& stop) {
  Eigenpairs found{Eigen::VectorXd(0), Eigen::MatrixXd(surface.size(), 0)};
  const auto apply_in_complement = [&](FourVectors x) {
    inverse.Apply(x);
    if (found.values.size() > 0) x -= found.vectors * (found.vectors.transpose() * x);
  };
  size_t missing = size;
  for (size_t attempt = 0; missing > 0 && attempt <= size; ++attempt) {
    SM_ASSIGN_OR_RETURN(
        const Eigenpairs more,
        GreatestEigenpairs(apply_in_complement, surface.size(), missing, attempt, stop));
    if (attempt > 0 && more.values.maxCoeff() <= found.values[0]) break;
    found = Greatest(found, more, size);

    const double threshold = LaplacianEigenvalue(found.values[0]) * (1 - 1e-5) - 1e-5;
    const auto shifted =
        Cholesky::Of(analysis, LaplacianSystem(laplacian, 1, surface.mass, -threshold), stop);
    SM_RETURN_IF_ERROR(CheckStop(stop));
    const size_t known = std::count_if(found.values.begin(), found.values.end(), [&](double value) {
      return LaplacianEigenvalue(value) < threshold;
    });
    // A zero pivot leaves the count open; one more search then settles it.
    const size_t below = shifted.ok() ? shifted->NegativePivots() : known + 1;
    missing = std::clamp(below, known, size) - known;
  }
  return found;
}

double SignByConvention(const Eigen::VectorXd& function, std::span<const uint32_t> given_vertex) {
  const double half = function.cwiseAbs().maxCoeff() / 2;
  uint32_t first = kNone;
  double sign = 1;
  for (size_t i = 0; i < given_vertex.size(); ++i) {
    if (std::abs(function[i]) < half || given_vertex[i] > first) continue;
    first = given_vertex[i];
    sign = std::copysign(1.0, function[i]);
  }
  return sign;
}

}  // namespace

StatusOr<Eigenbasis> ComputeEigenbasis(const Surface& surface, const Laplacian& laplacian,
                                       const CholeskyAnalysis& analysis, size_t size,
                                       const StopCheck& stop) {
  SM_ASSIGN_OR_RETURN(
      Cholesky factor,
      Cholesky::Of(analysis, LaplacianSystem(laplacian, 1, surface.mass, kShift), stop));
  const ShiftedInverse inverse(surface, std::move(factor));
  // Lanczos needs room for its subspace beside the vectors already found.
  const bool small = surface.size() <= 3 * size + 40;
  SM_ASSIGN_OR_RETURN(const Eigenpairs pairs,
                      small ? DenseEigenpairs(inverse, size)
                            : SparseEigenpairs(surface, laplacian, analysis, inverse, size, stop));

  Eigenbasis basis{std::vector<double>(size), FloatMatrix(surface.size(), size)};
  for (size_t k = 0; k < size; ++k) {
    const Eigen::VectorXd function =
        pairs.vectors.col(size - 1 - k).cwiseQuotient(inverse.root_mass());
    const double sign = SignByConvention(function, surface.given_vertex);
    basis.values[k] = LaplacianEigenvalue(pairs.values[size - 1 - k]);
    for (size_t i = 0; i < surface.size(); ++i) {
      // Only a vertex with next to no mass can reach the bound, which keeps squares finite.
      basis.functions(i, k) = static_cast<float>(std::clamp(sign * function[i], -1e6, 1e6));
    }
  }
  return basis;
}

}  // namespace smoothmap
