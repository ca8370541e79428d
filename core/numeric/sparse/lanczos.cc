#include "core/numeric/sparse/lanczos.h"

#include <Spectra/SymEigsSolver.h>

#include <random>

namespace smoothmap {
namespace {

// Spectra has no hook for stopping, so the operator throws this through it.
struct StopRequested : std::exception {};

struct SpectraOperator {
  using Scalar = double;

  // NOLINTBEGIN(readability-identifier-naming): Spectra calls these by name.
  Eigen::Index rows() const { return dimension; }
  Eigen::Index cols() const { return dimension; }
  void perform_op(const double* in, double* out) const {
    if (Stopped(stop)) throw StopRequested();
    std::copy_n(in, dimension, out);
    Eigen::Map<Eigen::VectorXd> vector(out, dimension);
    apply(vector);
  }
  // NOLINTEND(readability-identifier-naming)

  const SymmetricOperator& apply;
  const StopCheck& stop;
  Eigen::Index dimension;
};

}  // namespace

StatusOr<Eigenpairs> GreatestEigenpairs(const SymmetricOperator& apply, size_t dimension,
                                        size_t count, size_t seed, const StopCheck& stop) {
  constexpr int kMaxRestarts = 300;
  constexpr double kTolerance = 1e-8;  // beyond the float32 in which bases are kept
  std::mt19937 random(seed);
  Eigen::VectorXd start(dimension);
  for (double& value : start) value = std::ldexp(random(), -32) - 0.5;
  try {
    SpectraOperator op{apply, stop, static_cast<Eigen::Index>(dimension)};
    Spectra::SymEigsSolver<SpectraOperator> solver(op, count, 2 * count + 20);
    solver.init(start.data());
    solver.compute(Spectra::SortRule::LargestAlge, kMaxRestarts, kTolerance,
                   Spectra::SortRule::SmallestAlge);
    if (solver.info() == Spectra::CompInfo::Successful) {
      return Eigenpairs{solver.eigenvalues(), solver.eigenvectors()};
    }
  } catch (const StopRequested&) {
    return absl::CancelledError("stopped by the caller");
  } catch (const std::runtime_error& error) {
    return InvalidArgument("the eigensolver failed on this mesh: {}", error.what());
  }
  return InvalidArgument("the eigensolver did not converge on this mesh");
}

}  // namespace smoothmap
