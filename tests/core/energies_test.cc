#include <random>

#include "core/numeric/dense/small_dense.h"
#include "core/solve/energies/energy.h"
#include "core/solve/energies/rotation_field.h"
#include "core/solve/refine/functional_map.h"
#include "tests/support/dense.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

// Two small, unlike meshes with random maps between them, and the dense operators of
// docs/method.md.
class Energies : public testing::Test {
 protected:
  static constexpr size_t kBasisSize = 12;

  Energies() {
    std::mt19937 random(1);
    for (size_t i = 0; i < from.size(); ++i) map.push_back(random() % to.size());
    for (size_t j = 0; j < to.size(); ++j) reverse.push_back(random() % from.size());
    image = ImagePositions({map, {}}, to.surface());
    from.landmarks = {5, 50, 100};
    to.landmarks = {1, 2, 30};
  }

  Eigen::MatrixXd Minimiser(decltype(MakeArap) make, const RefineOptions& options,
                            std::vector<Vec3> smoothed = {}) const {
    Must(Must(make({from, to}, options))->Minimise({image, reverse, kBasisSize}, smoothed));
    return Dense(smoothed);
  }

  void MoveImage(const Eigen::Affine3d& motion) {
    for (size_t i = 0; i < image.size(); ++i) image[i] = motion * from.surface().positions[i];
  }

  // Σ_i Σ_j (w_ij / 2) |y_i - y_j - R_i (x_i - x_j)|² + β |Y - Xt[f]|²_A.
  std::function<double(const Eigen::MatrixXd&)> ArapEnergy(double beta) const {
    return [this, beta, rotations = Must(RotationField::Of(from.shape, beta)).Fit(image)](
               const Eigen::MatrixXd& y) {
      const std::vector<Vec3>& x = from.surface().positions;
      double energy = 0;
      for (size_t i = 0; i < x.size(); ++i) {
        energy += beta * mass(i, i) * (Vec3(y.row(i)) - image[i]).squaredNorm();
        for (const uint32_t j : from.surface().neighbours[i]) {
          energy -= stiffness(i, j) / 2 *
                    (Vec3(y.row(i) - y.row(j)) - rotations[i] * (x[i] - x[j])).squaredNorm();
        }
      }
      return energy;
    };
  }

  // The greatest slope of `energy` at `y`, along random combinations of the columns of `span`.
  static double Slope(const std::function<double(const Eigen::MatrixXd&)>& energy,
                      const Eigen::MatrixXd& y, const Eigen::MatrixXd& span) {
    double slope = 0;
    for (int trial = 0; trial < 10; ++trial) {
      const Eigen::MatrixXd step =
          1e-4 * (span * Eigen::MatrixXd::Random(span.cols(), 3)).normalized();
      slope =
          std::max(slope, std::abs(energy(y + step) - energy(y - step)) / 1e-3);  // an edge is 0.08
    }
    return slope;
  }

  LocalMesh source{Moved(Sphere(2), Eigen::Affine3d(Eigen::Scaling(1.0, 1.3, 2.0)))};
  LocalMesh target{Subdivided(Subdivided(Cube()))};
  Side from = source.AsSide(kBasisSize);
  Side to = target.AsSide(kBasisSize);
  Eigen::MatrixXd mass = DenseMass(source.surface());
  Eigen::MatrixXd stiffness = DenseStiffness(source.surface());
  VertexMap map;
  VertexMap reverse;
  std::vector<Vec3> image;
};

TEST_F(Energies, FunctionalMapSolvesItsLeastSquaresProblem) {
  const Eigen::MatrixXd own = Dense(from.functions());
  const Eigen::MatrixXd other = Dense(to.functions());
  const Eigen::MatrixXd back = DenseMap(reverse, from.size()) * own;
  const Eigen::MatrixXd pinned = DenseMap(from.landmarks, from.size()) * own;
  const Eigen::MatrixXd c =
      BijectiveFunctionalMap({from, to}, MomentsOf({from, to}, map, kBasisSize),
                             MomentsOf({to, from}, reverse, kBasisSize), 0.1);
  const Eigen::MatrixXd gradient =
      own.transpose() * mass * (own * c - DenseMap(map, to.size()) * other) +
      back.transpose() * DenseMass(to.surface()) * (back * c - other) +
      0.1 * pinned.transpose() * (pinned * c - DenseMap(to.landmarks, to.size()) * other);
  EXPECT_LT(gradient.norm(), 1e-4);
}

TEST_F(Energies, DirichletEqualsADenseSolve) {
  const Eigen::MatrixXd expected = SolvePositive(stiffness + 1e3 * mass, 1e3 * mass * Dense(image));
  EXPECT_LT((Minimiser(MakeDirichlet, RefineOptions::Preset(Method::kDirichlet)) - expected).norm(),
            1e-9);
}

TEST_F(Energies, RhmAndOrientedEqualADenseSolve) {
  const Eigen::MatrixXd back = DenseMap(reverse, from.size());
  const Eigen::MatrixXd pinned = DenseMap(from.landmarks, from.size());
  const Eigen::MatrixXd x = Dense(to.surface().positions);
  for (const auto& [method, mu, pull] :
       {std::tuple(Method::kRhm, 1e4, 0.0), {Method::kOriented, 6e3, 3.0}}) {
    const Eigen::MatrixXd push = mu * back.transpose() * DenseMass(to.surface());
    const Eigen::MatrixXd expected =
        SolvePositive(stiffness + mass + push * back + pull * pinned.transpose() * pinned,
                      mass * Dense(image) + push * x +
                          pull * pinned.transpose() * DenseMap(to.landmarks, to.size()) * x);
    EXPECT_LT((Minimiser(MakeRhm, RefineOptions::Preset(method)) - expected).norm(), 1e-9);
    // From a guess, as in every round but the first.
    EXPECT_LT(
        (Minimiser(MakeRhm, RefineOptions::Preset(method), image) - expected).cwiseAbs().maxCoeff(),
        1e-3);  // an edge is 0.08
  }
}

TEST_F(Energies, ArapHasNoSlopeAtItsSolution) {
  const Eigen::MatrixXd y = Minimiser(MakeArap, RefineOptions::Preset(Method::kArap));
  const Eigen::MatrixXd anywhere = Eigen::MatrixXd::Identity(from.size(), from.size());
  EXPECT_LT(Slope(ArapEnergy(1e3), y, anywhere), 1e-6);
  EXPECT_GT(Slope(ArapEnergy(1e3), Dense(image), anywhere), 0.1);
}

TEST_F(Energies, ShellsStaysInTheBasisAndHasNoSlopeWithinIt) {
  const Eigen::MatrixXd y = Minimiser(MakeShells, RefineOptions::Preset(Method::kShells));
  const Eigen::MatrixXd functions = Dense(from.functions());
  const Eigen::MatrixXd shift = y - Dense(from.surface().positions);
  EXPECT_LT((shift - functions * (functions.transpose() * mass * shift)).norm(), 1e-5);
  EXPECT_LT(Slope(ArapEnergy(5e3), y, functions), 1e-4);
  EXPECT_GT(Slope(ArapEnergy(5e3), 1.1 * y, functions), 0.01);
}

TEST_F(Energies, NicpEqualsADenseSolve) {
  // Here the unknowns are four blocks of n, one for each column of the affine maps.
  const Eigen::Index n = from.size();
  const Eigen::MatrixXd x = Dense(from.surface().positions).rowwise().homogeneous();
  Eigen::MatrixXd apply(n, 4 * n);
  Eigen::MatrixXd smoothness = Eigen::MatrixXd::Zero(4 * n, 4 * n);
  for (int c = 0; c < 4; ++c) {
    apply.middleCols(c * n, n) = x.col(c).asDiagonal();
    smoothness.block(c * n, c * n, n, n) = stiffness;
  }
  const Eigen::MatrixXd pull = 500 * apply.transpose() * mass;
  const Eigen::MatrixXd expected =
      apply * SolvePositive(smoothness + pull * apply, pull * Dense(image));
  EXPECT_LT((Minimiser(MakeNicp, RefineOptions::Preset(Method::kNicp)) - expected).norm(), 1e-6);
}

TEST_F(Energies, ArapReproducesARigidMotion) {
  MoveImage(SomeRigidMotion());
  EXPECT_LT((Minimiser(MakeArap, RefineOptions::Preset(Method::kArap)) - Dense(image)).norm(),
            1e-6);
  EXPECT_GT(
      (Minimiser(MakeDirichlet, RefineOptions::Preset(Method::kDirichlet)) - Dense(image)).norm(),
      0.01);
}

TEST_F(Energies, NicpReproducesAnAffineMotion) {
  MoveImage(SomeRigidMotion() * Eigen::Scaling(0.5, 2.0, -1.0) * SomeRigidMotion());
  EXPECT_LT((Minimiser(MakeNicp, RefineOptions::Preset(Method::kNicp)) - Dense(image)).norm(),
            1e-5);
}

}  // namespace
}  // namespace smoothmap::test
