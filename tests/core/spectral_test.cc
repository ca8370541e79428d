#include <atomic>

#include "core/numeric/dense/small_dense.h"
#include "tests/support/dense.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

// At unit area: 4π l (l + 1), 2 l + 1 times each.
double SphereEigenvalue(size_t index) {
  const double l = std::floor(std::sqrt(index));
  return 4 * std::numbers::pi * l * (l + 1);
}

TEST(Eigenbasis, GivesASpheresEigenvaluesWithTheirMultiplicities) {
  const LocalMesh sphere(Sphere(4));
  for (const size_t size : {1, 2, 4, 7, 9, 16, 25, 36, 60}) {
    const Eigenbasis& basis = *Must(sphere.shape.Basis(size));
    for (size_t k = 0; k < size; ++k) {
      EXPECT_NEAR(basis.values[k], SphereEigenvalue(k), 0.03 * SphereEigenvalue(k) + 1e-6)
          << k << " of " << size;
    }
  }
}

TEST(Eigenbasis, FindsEveryCopyOnAMeshInEqualPieces) {
  constexpr size_t kPieces = 6;
  Mesh spheres;
  for (size_t i = 0; i < kPieces; ++i) {
    spheres =
        Joined(spheres, Moved(Sphere(2), Eigen::Affine3d(Eigen::Translation3d(4.0 * i, 0, 0))));
  }
  const LocalMesh mesh(spheres, Components::kAll);
  const LocalMesh one(Sphere(2));
  const Eigenbasis& of_one = *Must(one.shape.Basis(162));  // by the dense path
  for (const size_t size : {3, 6, 24, 40}) {
    const Eigenbasis& basis = *Must(mesh.shape.Basis(size));
    for (size_t k = 0; k < size; ++k) {
      const double expected = kPieces * of_one.values[k / kPieces];
      EXPECT_NEAR(basis.values[k], expected, 1e-5 * (1 + expected)) << k << " of " << size;
    }
  }
}

TEST(Eigenbasis, EqualsADenseSolutionAndIsOrthonormal) {
  const LocalMesh mesh(Moved(Sphere(2), Eigen::Affine3d(Eigen::Scaling(1.0, 1.3, 2.0))));
  const Eigen::MatrixXd mass = DenseMass(mesh.surface());
  const Eigen::MatrixXd stiffness = DenseStiffness(mesh.surface());
  const Eigen::MatrixXd scaling = mass.diagonal().cwiseSqrt().cwiseInverse().asDiagonal();
  const Eigen::VectorXd expected = SymmetricEigenpairs(scaling * stiffness * scaling).values;
  for (const size_t size : {30, 162}) {  // by Lanczos, and by the dense path
    const Eigenbasis& basis = *Must(mesh.shape.Basis(size));
    const Eigen::MatrixXd functions = Dense(basis.functions);
    const Eigen::MatrixXd values = expected.head(size).asDiagonal();
    for (size_t k = 0; k < size; ++k)
      EXPECT_NEAR(basis.values[k], expected[k], 1e-6 * (1 + expected[k]));
    EXPECT_TRUE((functions.transpose() * mass * functions).isIdentity(1e-5));
    EXPECT_LT((stiffness * functions - mass * functions * values).norm(),
              1e-5 * (stiffness * functions).norm());
  }
}

TEST(Eigenbasis, HasTheSameSignsAtEverySize) {
  const LocalMesh mesh(SmallCreatures().meshes[kTarget]);
  const Eigen::MatrixXd few = Dense(Must(mesh.shape.Basis(10))->functions);
  EXPECT_LT((Dense(Must(mesh.shape.Basis(30))->functions).leftCols(10) - few).norm(), 1e-3);
}

TEST(Eigenbasis, StopsAtOnceInsideTheEigensolver) {
  const LocalMesh mesh(SmallCreatures().meshes[kSource]);
  std::atomic<int> polls = 0;
  const auto basis =
      ComputeEigenbasis(mesh.surface(), *Must(mesh.shape.Stiffness()), *Must(mesh.shape.Analysis()),
                        60, [&] { return ++polls > 40; });
  EXPECT_TRUE(absl::IsCancelled(basis.status()));
  EXPECT_LE(polls, 42);
}

}  // namespace
}  // namespace smoothmap::test
