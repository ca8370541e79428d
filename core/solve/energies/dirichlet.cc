#include "core/solve/energies/energy.h"
#include "core/surface/shape/smoothing.h"

namespace smoothmap {
namespace {

// (W + βA) Y = βA Xt[f], divided by β.
class Dirichlet final : public SmoothnessEnergy {
 public:
  Dirichlet(const Surface& surface, const Cholesky& smoother)
      : surface_(surface), smoother_(smoother) {}

  Status Minimise(const SmoothingInput& input, std::vector<Vec3>& smoothed) override {
    smoothed = Smoothed(surface_, smoother_, input.image);
    return OkStatus();
  }

 private:
  const Surface& surface_;
  const Cholesky& smoother_;
};

}  // namespace

EnergyOr MakeDirichlet(const Direction& direction, const RefineOptions& options) {
  SM_ASSIGN_OR_RETURN(const Cholesky* smoother,
                      direction.from.shape.Smoother(1 / options.coupling_weight));
  return std::make_unique<Dirichlet>(direction.from.surface(), *smoother);
}

}  // namespace smoothmap
