#include <algorithm>
#include <cmath>

#include "core/numeric/dense/products.h"
#include "core/solve/energies/energy.h"
#include "core/solve/refine/embedding.h"
#include "core/surface/shape/smoothing.h"

namespace smoothmap {
namespace {

EnergyOr MakeEnergy(const Direction& direction, const RefineOptions& options) {
  switch (options.method) {
    case Method::kDirichlet:
      return MakeDirichlet(direction, options);
    case Method::kArap:
      return MakeArap(direction, options);
    case Method::kNicp:
      return MakeNicp(direction, options);
    case Method::kShells:
      return MakeShells(direction, options);
    default:
      return MakeRhm(direction, options);
  }
}

// Columns: position (3), price (1), normal (3 and a spare) and bands (4) if wanted, then Φ. All are
// divided by the spectral weight a, so that the columns of Φt and their boxes never change.
class SmoothEmbedding final : public Embedding {
 public:
  SmoothEmbedding(const Direction& direction, const RefineOptions& options,
                  std::unique_ptr<SmoothnessEnergy> energy, std::span<const Vec3> normals,
                  const Cholesky* density_smoother)
      : Embedding(direction, SpatialColumns(options) + options.last_basis_size,
                  SpatialColumns(options) + LeadingFunctions(options)),
        options_(options),
        energy_(std::move(energy)),
        normals_(normals),
        density_smoother_(density_smoother),
        prices_(direction.to.size(), 0),
        spatial_(direction.to.size(), SpatialColumns(options)) {}

  Status Update(const RoundInput& input) override {
    const size_t k = input.round.basis_size;
    SM_RETURN_IF_ERROR(energy_->Minimise({input.image, input.reverse, k}, smoothed_));
    if (density_smoother_ != nullptr) UpdatePrices(input.map, input.round.price_weight);
    if (options_.spectral_weight > 0) SetSpectralColumns(input);
    SetSpatialColumns(input.round);
    return OkStatus();
  }

 private:
  static constexpr size_t kPriceColumn = 3;
  static constexpr size_t kNormalColumn = 4;
  static constexpr size_t kBandColumn = 8;

  static size_t SpatialColumns(const RefineOptions& options) {
    return options.band_weight > 0 ? 12 : options.normal_weight != 0 ? 8 : 4;
  }

  // Beside heavy positions, the eigenfunctions hardly help to rule out a box.
  static size_t LeadingFunctions(const RefineOptions& options) {
    return options.last_gamma > 4 ? 8 : options.last_basis_size;
  }

  // A vertex grows expensive where the map crowds, and cheap where it leaves gaps.
  void UpdatePrices(std::span<const uint32_t> map, double weight) {
    std::vector<double> density = PushMass(direction_.from.surface(), map, prices_.size());
    density_smoother_->Solve(density);
    for (size_t j = 0; j < prices_.size(); ++j) {
      const float crowding = std::log(std::clamp(static_cast<float>(density[j]), 0.1F, 10.0F));
      prices_[j] = options_.price_decay * prices_[j] + weight * crowding;
    }
  }

  void SetSpectralColumns(const RoundInput& input) {
    const size_t k = input.round.basis_size;
    if (std::exchange(basis_size_, k) != k) {
      points_.SetColumns(spatial_.columns(), direction_.to.functions(), k);
    }
    MultiplyInto(direction_.from.functions(),
                 BijectiveFunctionalMap(direction_, input.moments, input.reverse_moments,
                                        options_.landmark_spectral_weight),
                 queries_, spatial_.columns());
  }

  void SetSpatialColumns(const ScheduledRound& round) {
    const Surface& from = direction_.from.surface();
    const Surface& to = direction_.to.surface();
    double spread = 0;
    for (size_t i = 0; i < from.size(); ++i) spread += from.mass[i] * smoothed_[i].squaredNorm();
    // The floors keep distances finite when a weight is tiny or the map has collapsed.
    const double unit =
        std::sqrt(static_cast<double>(round.basis_size) / std::max(options_.spectral_weight, 1e-6));
    const double position_scale = unit * std::sqrt(round.gamma / std::max(spread, 1e-6));
    const auto put = [](FloatMatrix& matrix, size_t column, std::span<const Vec3> values,
                        double scale) {
      for (size_t i = 0; i < values.size(); ++i) {
        Eigen::Vector3f::Map(matrix.Row(i) + column) = (scale * values[i]).cast<float>();
      }
    };
    put(queries_, 0, smoothed_, position_scale);
    put(spatial_, 0, to.positions, position_scale);
    if (options_.normal_weight != 0) {
      const double normal_scale = unit * options_.normal_weight;
      put(queries_, kNormalColumn, VertexNormals(smoothed_, from.faces), normal_scale);
      put(spatial_, kNormalColumn, normals_, std::abs(normal_scale));  // a negative weight mirrors
    }
    if (density_smoother_ != nullptr) {
      // Against the queries' 0, this column adds the price to the squared distance.
      const double cheapest = std::ranges::min(prices_);
      for (size_t j = 0; j < to.size(); ++j) {
        spatial_(j, kPriceColumn) = static_cast<float>(unit * std::sqrt(prices_[j] - cheapest));
      }
    }
    points_.SetColumns(0, spatial_, std::min(spatial_.columns(), kBandColumn));
    if (options_.band_weight > 0) SetBandColumns(static_cast<float>(unit * round.band_weight));
  }

  void SetBandColumns(float scale) {
    if (std::exchange(band_scale_, scale) == scale) return;
    const FloatMatrix& own = direction_.from.curvature->bands;
    for (size_t i = 0; i < own.rows(); ++i)
      Eigen::Vector4f::Map(queries_.Row(i) + kBandColumn) = scale * Eigen::Vector4f(own.Row(i));
    points_.SetColumns(kBandColumn, direction_.to.curvature->bands, Curvature::kBands, scale);
  }

  RefineOptions options_;
  std::unique_ptr<SmoothnessEnergy> energy_;
  std::span<const Vec3> normals_;
  const Cholesky* density_smoother_;  // null without prices
  std::vector<double> prices_;
  std::vector<Vec3> smoothed_;
  FloatMatrix spatial_;
  size_t basis_size_ = 0;
  float band_scale_ = 0;
};

}  // namespace

EmbeddingOr MakeSmoothEmbedding(const Direction& direction, const RefineOptions& options) {
  SM_ASSIGN_OR_RETURN(auto energy, MakeEnergy(direction, options));
  std::span<const Vec3> normals;
  if (options.normal_weight != 0) {
    SM_ASSIGN_OR_RETURN(normals, SmoothNormals(direction.to.shape, options.normal_smoothing));
  }
  const Cholesky* density_smoother = nullptr;
  if (options.price_weight > 0) {
    SM_ASSIGN_OR_RETURN(density_smoother, direction.to.shape.Smoother(options.density_smoothing));
  }
  return std::make_unique<SmoothEmbedding>(direction, options, std::move(energy), normals,
                                           density_smoother);
}

}  // namespace smoothmap
