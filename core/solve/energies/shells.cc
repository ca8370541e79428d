#include "core/solve/energies/energy.h"
#include "core/solve/energies/rotation_field.h"

namespace smoothmap {
namespace {

// (Λ + βI) D = Φᵀ (b - (W + βA) Xs), since ΦᵀWΦ = Λ and ΦᵀAΦ = I.
class Shells final : public SmoothnessEnergy {
 public:
  Shells(const Side& from, RotationField rotations)
      : from_(from), rotations_(std::move(rotations)) {}

  Status Minimise(const SmoothingInput& input, std::vector<Vec3>& smoothed) override {
    const std::vector<Vec3>& rest = from_.surface().positions;
    const std::vector<Vec3> pulls = rotations_.RightHandSide(input.image);
    std::vector<Vec3> shifts(input.basis_size, Vec3::Zero());
    for (size_t i = 0; i < rest.size(); ++i) {
      Vec3 residual = pulls[i] - rotations_.beta() * from_.surface().mass[i] * rest[i];
      rotations_.laplacian().ForNeighbours(
          i, [&](uint32_t j, double weight) { residual -= weight * (rest[i] - rest[j]); });
      const float* const functions = from_.functions().Row(i);
      for (size_t k = 0; k < shifts.size(); ++k) shifts[k] += functions[k] * residual;
    }
    for (size_t k = 0; k < shifts.size(); ++k)
      shifts[k] /= from_.basis->values[k] + rotations_.beta();

    smoothed.resize(rest.size());
    for (size_t i = 0; i < rest.size(); ++i) {
      const float* const functions = from_.functions().Row(i);
      Vec3 position = rest[i];
      for (size_t k = 0; k < shifts.size(); ++k) position += functions[k] * shifts[k];
      smoothed[i] = position;
    }
    return OkStatus();
  }

 private:
  const Side& from_;
  RotationField rotations_;
};

}  // namespace

EnergyOr MakeShells(const Direction& direction, const RefineOptions& options) {
  SM_ASSIGN_OR_RETURN(RotationField rotations,
                      RotationField::Of(direction.from.shape, options.coupling_weight));
  return std::make_unique<Shells>(direction.from, std::move(rotations));
}

}  // namespace smoothmap
