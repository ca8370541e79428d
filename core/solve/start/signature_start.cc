#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/numeric/dense/products.h"
#include "core/numeric/dense/small_dense.h"
#include "core/solve/start/starts.h"
#include "core/surface/spectral/signatures.h"

namespace smoothmap {
namespace {

using Eigen::MatrixXd;

constexpr size_t kSignatureCount = 12;

// One mesh's signatures, and the operators made of them, in its first k eigenfunctions.
struct SignatureOperators {
  MatrixXd coefficients;               // Φᵀ A h, a column a signature
  std::vector<MatrixXd> products;      // g ↦ h g
  std::vector<MatrixXd> orientations;  // g ↦ n · (∇h × ∇g), which a reflection negates
};

// On a face, ∫ n · (∇h × ∇g) is half the determinant of the two functions' edge differences.
MatrixXd OrientationOperator(const Side& side, const FloatMatrix& signatures, size_t column,
                             size_t k) {
  const FloatMatrix& functions = side.functions();
  const auto row = [&](uint32_t vertex) { return Eigen::VectorXf::Map(functions.Row(vertex), k); };
  FloatMatrix integrals(side.size(), k);
  Eigen::VectorXf third(k);
  for (const Face& face : side.surface().faces) {
    const auto rise = [&](size_t c) {
      return signatures(face[c], column) - signatures(face[0], column);
    };
    third = (rise(1) * (row(face[2]) - row(face[0])) - rise(2) * (row(face[1]) - row(face[0]))) / 6;
    for (const uint32_t vertex : face) Eigen::VectorXf::Map(integrals.Row(vertex), k) += third;
  }
  return WeightedCross(functions, integrals, {}, std::vector(side.size(), 1.0), k);
}

StatusOr<SignatureOperators> OperatorsOf(const Side& side, const FloatMatrix& signatures,
                                         size_t k) {
  SignatureOperators operators{
      .coefficients = MatrixXd(k, kSignatureCount), .products = {}, .orientations = {}};
  for (size_t c = 0; c < kSignatureCount; ++c) {
    SM_RETURN_IF_ERROR(CheckStop(side.shape.stop()));
    std::vector<double> weights = side.surface().mass;
    for (size_t i = 0; i < weights.size(); ++i) weights[i] *= signatures(i, c);
    operators.products.push_back(WeightedCross(side.functions(), side.functions(), {}, weights, k));
    operators.coefficients.col(c) = operators.products.back().col(0);  // φ₀ = 1
    operators.orientations.push_back(OrientationOperator(side, signatures, c, k));
  }
  return operators;
}

// |C Ht - Hs|² + Σ weight |Os C - C Ot|² over pairs of operators, as normal equations in C. Each
// family of terms is divided by its own size, so that weights near 1 balance them.
class CommutingFit {
 public:
  CommutingFit(const MatrixXd& source_coefficients, const MatrixXd& target_coefficients) {
    const double weight = Balanced(1, target_coefficients.squaredNorm());
    gram_ = weight * target_coefficients * target_coefficients.transpose();
    right_ = weight * source_coefficients * target_coefficients.transpose();
  }

  void Commute(double weight, const std::vector<MatrixXd>& source,
               const std::vector<MatrixXd>& target) {
    double size = 0;
    for (const MatrixXd& matrix : target) size += matrix.squaredNorm();
    const double scale = std::sqrt(Balanced(weight, size));
    for (size_t i = 0; i < source.size(); ++i)
      pairs_.push_back({scale * source[i], scale * target[i]});
  }

  // By conjugate gradients.
  StatusOr<MatrixXd> Solve(const StopCheck& stop) const {
    MatrixXd solution = MatrixXd::Zero(right_.rows(), right_.cols());
    MatrixXd residual = right_;
    MatrixXd direction = residual;
    for (int step = 0; step < 500 && residual.norm() > 1e-6 * right_.norm(); ++step) {
      SM_RETURN_IF_ERROR(CheckStop(stop));
      const MatrixXd image = Apply(direction);
      const double before = residual.squaredNorm();
      const double curvature = direction.cwiseProduct(image).sum();
      if (!(curvature > 0)) break;
      solution += before / curvature * direction;
      residual -= before / curvature * image;
      direction = residual + residual.squaredNorm() / before * direction;
    }
    return solution;
  }

 private:
  static double Balanced(double weight, double size) { return weight / std::max(size, 1e-12); }

  MatrixXd Apply(const MatrixXd& c) const {
    MatrixXd result = c * gram_;
    for (const auto& [source, target] : pairs_) {
      const MatrixXd commutator = source * c - c * target;
      result += source.transpose() * commutator - commutator * target.transpose();
    }
    return result;
  }

  MatrixXd gram_;
  MatrixXd right_;
  std::vector<Both<MatrixXd>> pairs_;
};

}  // namespace

MapsOr SignatureStart(const Both<Side>& sides, const RefineOptions& options) {
  const auto& [source, target] = sides;
  const size_t k = options.start_basis_size;
  const Both<FloatMatrix> signatures = Signatures(
      options.start == Start::kHeatKernel ? Kernel::kHeat : Kernel::kWave,
      {&source.surface(), &target.surface()}, {source.basis, target.basis}, kSignatureCount);
  Both<SignatureOperators> operators;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(operators[side], OperatorsOf(sides[side], signatures[side], k));
    return OkStatus();
  }));
  const auto spectrum = [k](const Side& side) -> MatrixXd {
    return Eigen::VectorXd::Map(side.basis->values.data(), k).asDiagonal();
  };
  CommutingFit fit(operators[kSource].coefficients, operators[kTarget].coefficients);
  fit.Commute(options.laplacian_weight, {spectrum(source)}, {spectrum(target)});
  fit.Commute(options.commutativity_weight, operators[kSource].products,
              operators[kTarget].products);
  fit.Commute(options.orientation_weight, operators[kSource].orientations,
              operators[kTarget].orientations);
  SM_ASSIGN_OR_RETURN(const MatrixXd functional_map, fit.Solve(source.shape.stop()));
  return FunctionalStart(sides, NearestOrthogonal(functional_map));
}

}  // namespace smoothmap
