#include "core/solve/energies/energy.h"
#include "core/surface/spectral/screened_solver.h"
#include "core/surface/spectral/systems.h"

namespace smoothmap {
namespace {

// A three-hundredth of an edge at 5,000 vertices. Past that many steps a factorisation is cheaper.
constexpr double kTolerance = 5e-5;
constexpr size_t kMostSteps = 150;

// (W + βA + μP + L) Y = βA Xt[f] + μ G At Xt + L Xt[lt]. P changes with g, so only the analysis
// can be kept. After the first round, the last solution is a guess that conjugate gradients
// improve.
class Rhm final : public SmoothnessEnergy {
 public:
  Rhm(const Direction& direction, const RefineOptions& options, const Laplacian& laplacian,
      const CholeskyAnalysis& analysis)
      : direction_(direction),
        options_(options),
        laplacian_(laplacian),
        analysis_(analysis),
        solver_(laplacian) {}

  Status Minimise(const SmoothingInput& input, std::vector<Vec3>& smoothed) override {
    const auto& [from, to] = direction_;
    Springs springs(from.size());
    for (size_t i = 0; i < from.size(); ++i) {
      springs.Add(i, options_.coupling_weight * from.surface().mass[i], input.image[i]);
    }
    for (size_t j = 0; j < to.size(); ++j) {
      springs.Add(input.reverse[j], options_.bijectivity_weight * to.surface().mass[j],
                  to.surface().positions[j]);
    }
    for (size_t l = 0; l < from.landmarks.size(); ++l) {
      springs.Add(from.landmarks[l], options_.landmark_spatial_weight,
                  to.surface().positions[to.landmarks[l]]);
    }
    if (!smoothed.empty() && solver_.Improve(springs, kTolerance, kMostSteps, smoothed))
      return OkStatus();

    SM_ASSIGN_OR_RETURN(const Cholesky factor,
                        Cholesky::Of(analysis_, LaplacianSystem(laplacian_, 1, springs.diagonal),
                                     from.shape.stop()));
    factor.Solve(Flat(springs.pulls), 3);
    smoothed = std::move(springs.pulls);
    return OkStatus();
  }

 private:
  Direction direction_;
  RefineOptions options_;
  const Laplacian& laplacian_;
  const CholeskyAnalysis& analysis_;
  ScreenedSolver solver_;
};

}  // namespace

EnergyOr MakeRhm(const Direction& direction, const RefineOptions& options) {
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, direction.from.shape.Stiffness());
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis* analysis, direction.from.shape.Analysis());
  return std::make_unique<Rhm>(direction, options, *laplacian, *analysis);
}

}  // namespace smoothmap
