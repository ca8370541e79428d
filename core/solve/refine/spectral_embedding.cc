#include <cmath>

#include "core/numeric/dense/products.h"
#include "core/numeric/dense/small_dense.h"
#include "core/solve/refine/embedding.h"
#include "core/surface/spectral/signatures.h"

namespace smoothmap {
namespace {

constexpr size_t kDescriptorColumns = 16;

// Columns: descriptors, if wanted; then one block [Φs · left, Φt · right] for each term.
class SpectralEmbedding final : public Embedding {
 public:
  SpectralEmbedding(const Direction& direction, const RefineOptions& options)
      : Embedding(direction,
                  DescriptorColumns(options) + TermCount(options) * options.last_basis_size),
        options_(options) {
    if (options.descriptor_weight > 0) SetDescriptorColumns();
  }

  Status Update(const RoundInput& input) override {
    const size_t k = input.round.basis_size;
    const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(k, k);
    next_column_ = DescriptorColumns(options_);
    // Dividing by k keeps the terms' weight against the descriptors the same at every size.
    const auto add_term = [&](double weight, const Eigen::MatrixXd& left,
                              const Eigen::MatrixXd& right) {
      if (weight > 0) AddBlock(std::sqrt(weight / static_cast<double>(k)), left, right);
    };
    if (options_.method == Method::kZoomOut) {
      add_term(1, identity, input.moments.cross.transpose());
    } else if (options_.method == Method::kIcp) {
      add_term(1, NearestOrthogonal(input.moments.cross), identity);
    } else {
      const double pull = options_.landmark_spectral_weight;
      const Eigen::MatrixXd there =
          BijectiveFunctionalMap(direction_, input.moments, input.reverse_moments, pull);
      const Eigen::MatrixXd back = BijectiveFunctionalMap(
          {direction_.to, direction_.from}, input.reverse_moments, input.moments, pull);
      add_term(1, identity, there.transpose());
      add_term(1, identity, back);
      add_term(options_.spectral_weight, there, identity);
      add_term(options_.conformal_weight, Spectrum(direction_.from, k),
               Spectrum(direction_.to, k) * there.transpose());
    }
    return OkStatus();
  }

 private:
  static size_t DescriptorColumns(const RefineOptions& options) {
    return options.descriptor_weight > 0 ? kDescriptorColumns : 0;
  }

  static size_t TermCount(const RefineOptions& options) {
    if (options.method != Method::kDiscrete) return 1;
    return 2 + (options.spectral_weight > 0 ? 1 : 0) + (options.conformal_weight > 0 ? 1 : 0);
  }

  // Λ, divided by the greatest eigenvalue of either mesh.
  Eigen::MatrixXd Spectrum(const Side& side, size_t k) const {
    const double greatest =
        std::max({direction_.from.basis->values[k - 1], direction_.to.basis->values[k - 1], 1.0});
    return (Eigen::VectorXd::Map(side.basis->values.data(), k) / greatest).asDiagonal();
  }

  void SetDescriptorColumns() {
    const auto& [from, to] = direction_;
    const Both<FloatMatrix> signatures = Signatures(Kernel::kWave, {&from.surface(), &to.surface()},
                                                    {from.basis, to.basis}, kDescriptorColumns);
    const double scale = std::sqrt(options_.descriptor_weight / kDescriptorColumns);
    MultiplyInto(signatures[0],
                 scale * Eigen::MatrixXd::Identity(kDescriptorColumns, kDescriptorColumns),
                 queries_);
    points_.SetColumns(0, signatures[1], kDescriptorColumns, static_cast<float>(scale));
  }

  void AddBlock(double scale, const Eigen::MatrixXd& left, const Eigen::MatrixXd& right) {
    MultiplyInto(direction_.from.functions(), scale * left, queries_, next_column_);
    points_.SetColumns(next_column_, Multiply(direction_.to.functions(), scale * right),
                       right.cols());
    next_column_ += right.cols();
  }

  RefineOptions options_;
  size_t next_column_ = 0;
};

}  // namespace

EmbeddingOr MakeSpectralEmbedding(const Direction& direction, const RefineOptions& options) {
  return std::make_unique<SpectralEmbedding>(direction, options);
}

}  // namespace smoothmap
