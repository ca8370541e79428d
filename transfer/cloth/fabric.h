// A target that lies in place on a body, seen as clothes: where it follows the body, and what holds
// the rest together. After Abdrashitov, Raichstat, Monsen and Hill (2023), with layers and buttons.
#pragma once

#include <vector>

#include "asset/scene/allowance.h"
#include "core/numeric/sparse/cholesky.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// Vertices and faces are those of the target's surface.
struct Fabric {
  // Costs stiffness × (Σ shares × values)². An edge has two shares. A tie has four: a vertex, less
  // the point across from it on another layer.
  struct Spring {
    std::array<uint32_t, 4> vertices;
    std::array<float, 4> shares;
    float stiffness;

    Vec3 StretchOf(std::span<const Vec3> places) const {
      Vec3 sum = Vec3::Zero();
      for (size_t k = 1; k < 4; ++k) sum += shares[k] * (places[vertices[k]] - places[vertices[0]]);
      return sum;
    }
    bool is_tie() const { return vertices[0] != vertices[3]; }
    // From a vertex that is held, a tie would be a lever on the other layer's corners.
    bool Acts(std::span<const uint32_t> rows) const {
      return !is_tie() || rows[vertices[0]] != kNone;
    }
  };
  // A small loose part, which moves as one point does: of the cloth beneath it, or else its own.
  struct Button {
    std::vector<uint32_t> vertices;
    FacePoint seat;
  };

  std::vector<Spring> springs;  // none touches a button
  std::vector<Button> buttons;
  // By vertex: whether it takes its values from the body. Springs lead from all others to these.
  std::vector<bool> held;

  // By vertex: how strongly one that is not held is drawn to the body's values all the same, as
  // wrinkled cloth close to it is.
  std::vector<double> leanings;

  static StatusOr<Fabric> Of(const Correspondence& link);

  // Of the springs' energy plus Σ pulls × value², over the vertices that have a row. `pulls` is by
  // row.
  StatusOr<Cholesky> Factor(std::span<const uint32_t> rows, std::span<const double> pulls,
                            const Allowance& allowance, const StopCheck& stop) const;
};

// Of the body's size: cloth that is farther from the body, or from another layer, hangs free.
inline constexpr double kClothReach = 0.05;

}  // namespace smoothmap
