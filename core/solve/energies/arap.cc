#include "core/solve/energies/energy.h"
#include "core/solve/energies/rotation_field.h"

namespace smoothmap {
namespace {

// (W + βA) Y = b, divided by β.
class Arap final : public SmoothnessEnergy {
 public:
  explicit Arap(RotationField rotations) : rotations_(std::move(rotations)) {}

  Status Minimise(const SmoothingInput& input, std::vector<Vec3>& smoothed) override {
    smoothed = rotations_.RightHandSide(input.image);
    for (Vec3& value : smoothed) value /= rotations_.beta();
    rotations_.smoother().Solve(Flat(smoothed), 3);
    return OkStatus();
  }

 private:
  RotationField rotations_;
};

}  // namespace

EnergyOr MakeArap(const Direction& direction, const RefineOptions& options) {
  SM_ASSIGN_OR_RETURN(RotationField rotations,
                      RotationField::Of(direction.from.shape, options.coupling_weight));
  return std::make_unique<Arap>(std::move(rotations));
}

}  // namespace smoothmap
