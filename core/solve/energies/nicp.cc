#include "core/solve/energies/energy.h"

namespace smoothmap {
namespace {

// On a flat mesh nothing fixes what D does to the normal; this much of A picks the least.
constexpr double kRidge = 1e-6;

// W ⊗ I₄ + β blockdiag(A_i x̂_i x̂_iᵀ), with x̂ = (x, 1). Vertex i has unknowns 4i to 4i + 3.
SymmetricMatrix NicpSystem(const Surface& surface, const Laplacian& laplacian, double beta) {
  SymmetricMatrix matrix;
  for (size_t i = 0; i < surface.size(); ++i) {
    const Eigen::Vector4d x = surface.positions[i].homogeneous();
    for (size_t c = 0; c < 4; ++c) {
      double diagonal = kRidge * surface.mass[i];
      laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
        diagonal += weight;
        if (j < i) matrix.Add(4 * size_t{j} + c, -weight);
      });
      for (size_t r = 0; r <= c; ++r) {
        matrix.Add(4 * i + r, beta * surface.mass[i] * x[r] * x[c] + (r == c ? diagonal : 0));
      }
      matrix.EndColumn();
    }
  }
  return matrix;
}

class Nicp final : public SmoothnessEnergy {
 public:
  Nicp(const Surface& surface, const Cholesky& factor, double beta)
      : surface_(surface), factor_(factor), beta_(beta) {}

  Status Minimise(const SmoothingInput& input, std::vector<Vec3>& smoothed) override {
    const std::vector<Vec3>& rest = surface_.positions;
    std::vector<Vec3> columns(4 * rest.size());  // of each vertex's 3 × 4 matrix
    for (size_t i = 0; i < rest.size(); ++i) {
      const Vec3 pull = beta_ * surface_.mass[i] * input.image[i];
      for (size_t c = 0; c < 4; ++c) columns[4 * i + c] = (c < 3 ? rest[i][c] : 1) * pull;
    }
    factor_.Solve(Flat(columns), 3);
    smoothed.resize(rest.size());
    for (size_t i = 0; i < rest.size(); ++i) {
      smoothed[i] = columns[4 * i + 3];
      for (size_t c = 0; c < 3; ++c) smoothed[i] += rest[i][c] * columns[4 * i + c];
    }
    return OkStatus();
  }

 private:
  const Surface& surface_;
  const Cholesky& factor_;
  double beta_;
};

}  // namespace

EnergyOr MakeNicp(const Direction& direction, const RefineOptions& options) {
  const Shape& shape = direction.from.shape;
  const double beta = options.coupling_weight;
  const auto factorise = [&]() -> StatusOr<Cholesky> {
    SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, shape.Stiffness());
    const SymmetricMatrix matrix = NicpSystem(shape.surface(), *laplacian, beta);
    SM_ASSIGN_OR_RETURN(const CholeskyAnalysis analysis, CholeskyAnalysis::Of(matrix));
    return Cholesky::Of(analysis, matrix, shape.stop());
  };
  SM_ASSIGN_OR_RETURN(
      const Cholesky* factor,
      shape.Keep<Cholesky>(ArtifactKind::kFactor, fmt::format("nicp{}", beta), factorise));
  return std::make_unique<Nicp>(shape.surface(), *factor, beta);
}

}  // namespace smoothmap
