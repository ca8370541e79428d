#include "core/surface/spectral/signatures.h"

#include <algorithm>
#include <cmath>

#include "core/numeric/dense/products.h"

namespace smoothmap {
namespace {

double LogEigenvalue(const Eigenbasis& basis, size_t k) {
  return std::log(std::max(basis.values[std::min(k, basis.size() - 1)], 1e-3));
}

// Signature c is Σ_k filter(k, c) φ_k², for scales spread evenly over [low, high] in log λ.
Eigen::MatrixXd Filters(Kernel kernel, const Eigenbasis& basis, double low, double high,
                        size_t count) {
  const double width = std::max(0.06 * (high - low), 1e-3);
  Eigen::MatrixXd filters = Eigen::MatrixXd::Zero(basis.size(), count);
  for (size_t c = 0; c < count; ++c) {
    const double scale =
        low + (high - low) * (static_cast<double>(c) + 0.5) / static_cast<double>(count);
    for (size_t k = 1; k < basis.size(); ++k) {
      const double offset = LogEigenvalue(basis, k) - scale;
      // Heat times are 4 / λ: long enough for the functions past λ to have faded.
      filters(k, c) = kernel == Kernel::kWave ? std::exp(-offset * offset / (2 * width * width))
                                              : std::exp(-4 * std::exp(offset));
    }
  }
  return filters;
}

FloatMatrix Filtered(const Surface& surface, const Eigenbasis& basis,
                     const Eigen::MatrixXd& filters) {
  FloatMatrix squares = basis.functions;
  for (size_t i = 0; i < squares.rows(); ++i) {
    for (size_t k = 0; k < basis.size(); ++k) squares(i, k) *= squares(i, k);
  }
  FloatMatrix signatures = Multiply(squares, filters);
  for (size_t c = 0; c < signatures.columns(); ++c) {
    double norm = 0;
    for (size_t i = 0; i < surface.size(); ++i)
      norm += surface.mass[i] * std::pow(signatures(i, c), 2);
    const auto scale = static_cast<float>(1 / std::sqrt(std::max(norm, 1e-30)));
    for (size_t i = 0; i < surface.size(); ++i) signatures(i, c) *= scale;
  }
  return signatures;
}

}  // namespace

Both<FloatMatrix> Signatures(Kernel kernel, const Both<const Surface*>& surfaces,
                             const Both<const Eigenbasis*>& bases, size_t count) {
  const auto mean_log = [&](size_t k) {
    return (LogEigenvalue(*bases[0], k) + LogEigenvalue(*bases[1], k)) / 2;
  };
  Both<FloatMatrix> signatures;
  for (const size_t side : {kSource, kTarget}) {
    const Eigenbasis& basis = *bases[side];
    signatures[side] = Filtered(*surfaces[side], basis,
                                Filters(kernel, basis, mean_log(1), mean_log(basis.size()), count));
  }
  return signatures;
}

}  // namespace smoothmap
