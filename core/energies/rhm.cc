#include "core/energies/energy.h"
#include "core/spectral/systems.h"

namespace smoothmap {
namespace {

// (W + βA + μP + L) Y = βA Xt[f] + μ G At Xt + L Xt[lt]. P changes with g, so only the analysis
// can be kept.
class Rhm final : public SmoothnessEnergy {
 public:
  Rhm(const Direction& direction, const RefineOptions& options, const Laplacian& laplacian,
      const CholeskyAnalysis& analysis)
      : direction_(direction), options_(options), laplacian_(laplacian), analysis_(analysis) {}

  Status Minimise(const SmoothingInput& input, std::vector<Vec3>& smoothed) override {
    const auto& [from, to] = direction_;
    std::vector<double> diagonal(from.size(), 0);
    std::vector<Vec3> pulls(from.size(), Vec3::Zero());
    const auto pull = [&](size_t vertex, double weight, const Vec3& towards) {
      diagonal[vertex] += weight;
      pulls[vertex] += weight * towards;
    };
    for (size_t i = 0; i < from.size(); ++i) {
      pull(i, options_.coupling_weight * from.surface().mass[i], input.image[i]);
    }
    for (size_t j = 0; j < to.size(); ++j) {
      pull(input.reverse[j], options_.bijectivity_weight * to.surface().mass[j],
           to.surface().positions[j]);
    }
    for (size_t l = 0; l < from.landmarks.size(); ++l) {
      pull(from.landmarks[l], options_.landmark_spatial_weight,
           to.surface().positions[to.landmarks[l]]);
    }
    SM_ASSIGN_OR_RETURN(
        const Cholesky factor,
        Cholesky::Of(analysis_, LaplacianSystem(laplacian_, 1, diagonal), from.shape.stop()));
    factor.Solve(Flat(pulls), 3);
    smoothed = std::move(pulls);
    return OkStatus();
  }

 private:
  Direction direction_;
  RefineOptions options_;
  const Laplacian& laplacian_;
  const CholeskyAnalysis& analysis_;
};

}  // namespace

EnergyOr MakeRhm(const Direction& direction, const RefineOptions& options) {
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, direction.from.shape.Stiffness());
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis* analysis, direction.from.shape.Analysis());
  return std::make_unique<Rhm>(direction, options, *laplacian, *analysis);
}

}  // namespace smoothmap
