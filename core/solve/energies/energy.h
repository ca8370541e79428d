// Step 2 of a round: smoothed positions Y, one a vertex of s, near the map's image Xt[f].
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/solve/options/options.h"
#include "core/surface/shape/direction.h"

namespace smoothmap {

struct SmoothingInput {
  std::span<const Vec3> image;        // Xt[f]
  std::span<const uint32_t> reverse;  // g
  size_t basis_size;
};

class SmoothnessEnergy {
 public:
  virtual ~SmoothnessEnergy() = default;

  // Writes the Y that minimises the energy. On entry `smoothed` is empty or the last call's result.
  virtual Status Minimise(const SmoothingInput& input, std::vector<Vec3>& smoothed) = 0;
};

using EnergyOr = StatusOr<std::unique_ptr<SmoothnessEnergy>>;

// |Y|²_W + β |Y - Xt[f]|²_A.
EnergyOr MakeDirichlet(const Direction& direction, const RefineOptions& options);

// The same, + μ |Y[g] - Xt|²_At + landmark weight · |Y[ls] - Xt[lt]|² (Ezuz et al. 2019).
EnergyOr MakeRhm(const Direction& direction, const RefineOptions& options);

// Σ_i Σ_j (w_ij / 2) |y_i - y_j - R_i (x_i - x_j)|² + β |Y - Xt[f]|²_A, for the rotations R of a
// RotationField (Sorkine and Alexa 2007).
EnergyOr MakeArap(const Direction& direction, const RefineOptions& options);

// |D|²_W + β |D∘Xs - Xt[f]|²_A over an affine map D a vertex; Y = D∘Xs (Amberg et al. 2007).
EnergyOr MakeNicp(const Direction& direction, const RefineOptions& options);

// MakeArap's energy over Y = Xs + Φs·D (Eisenberger et al. 2020).
EnergyOr MakeShells(const Direction& direction, const RefineOptions& options);

}  // namespace smoothmap
