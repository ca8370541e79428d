#include <random>

#include "core/numeric/dense/products.h"
#include "core/numeric/dense/small_dense.h"
#include "core/numeric/sparse/lanczos.h"
#include "core/surface/spectral/systems.h"
#include "tests/support/dense.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"
#include "tests/support/simd_targets.h"

namespace smoothmap::test {
namespace {

FloatMatrix AsFloats(const Eigen::MatrixXd& matrix) {
  FloatMatrix floats(matrix.rows(), matrix.cols());
  for (Eigen::Index i = 0; i < matrix.size(); ++i) {
    floats(i % matrix.rows(), i / matrix.rows()) = static_cast<float>(matrix(i));
  }
  return floats;
}

TEST(Products, EqualEigenOnEverySimdTarget) {
  std::srand(1);
  for (const auto& [rows, k] : {std::pair(1, 1), {13, 5}, {130, 17}, {2500, 35}, {700, 100}}) {
    const Eigen::MatrixXd a = Eigen::MatrixXd::Random(rows, k + 3);
    const Eigen::MatrixXd b = Eigen::MatrixXd::Random(rows, k + 3);
    const Eigen::MatrixXd small = Eigen::MatrixXd::Random(k, k);
    const Eigen::VectorXd weights = Eigen::VectorXd::Random(rows);
    const std::vector<uint32_t> map = Shuffled(rows, 1);
    const Eigen::MatrixXd product = a.leftCols(k) * small;
    const Eigen::MatrixXd cross =
        a.leftCols(k).transpose() * weights.asDiagonal() * b(map, Eigen::seqN(0, k));
    ForEachSimdTarget([&, k = k](const char* target) {
      EXPECT_LT((Dense(Multiply(AsFloats(a), small)) - product).norm(), 1e-5 * product.norm())
          << target;
      EXPECT_LT(
          (WeightedCross(AsFloats(a), AsFloats(b), map, {weights.data(), map.size()}, k) - cross)
              .norm(),
          1e-5 * cross.norm())
          << target;
    });
  }
}

TEST(Cholesky, SolvesAnyNumberOfRightHandSides) {
  const LocalMesh mesh(Sphere(3));
  const Eigen::MatrixXd dense = DenseMass(mesh.surface()) + 0.1 * DenseStiffness(mesh.surface());
  for (const size_t width : {1, 3, 4, 9}) {
    const Eigen::MatrixXd right = Eigen::MatrixXd::Random(width, dense.rows());
    Eigen::MatrixXd solution = right;
    Must(mesh.shape.Smoother(0.1))->Solve({solution.data(), width * dense.rows()}, width);
    EXPECT_LT((solution * dense - right).norm(), 1e-10 * right.norm());
  }
}

// With a dominant diagonal, so that its signs are those of the eigenvalues.
Eigen::MatrixXd RandomSparse(Eigen::Index size, std::mt19937& random) {
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(size, size);
  for (Eigen::Index entry = 0; entry < 2 * size; ++entry)
    dense(random() % size, random() % size) = std::normal_distribution()(random);
  dense += dense.transpose().eval();
  for (Eigen::Index i = 0; i < size; ++i)
    dense(i, i) = (i % 3 == 0 ? -1 : 1) * (1 + dense.row(i).cwiseAbs().sum());
  return dense;
}

SymmetricMatrix UpperTriangleOf(const Eigen::MatrixXd& dense) {
  SymmetricMatrix matrix;
  for (Eigen::Index column = 0; column < dense.cols(); ++column) {
    for (Eigen::Index row = 0; row <= column; ++row) {
      if (dense(row, column) != 0) matrix.Add(row, dense(row, column));
    }
    matrix.EndColumn();
  }
  return matrix;
}

TEST(Cholesky, SolvesIndefiniteSystemsOfAnyPatternAndSizeOnEverySimdTarget) {
  std::mt19937 random(1);
  for (const Eigen::Index size : {1, 2, 3, 4, 5, 8, 31, 130, 401}) {
    const Eigen::MatrixXd dense = RandomSparse(size, random);
    const SymmetricMatrix matrix = UpperTriangleOf(dense);
    const Eigen::MatrixXd right = Eigen::MatrixXd::Random(6, size);
    ForEachSimdTarget([&](const char* target) {
      const Cholesky factor = Must(Cholesky::Of(Must(CholeskyAnalysis::Of(matrix)), matrix, {}));
      Eigen::MatrixXd solution = right;
      factor.Solve({solution.data(), static_cast<size_t>(solution.size())}, 6);
      EXPECT_LT((solution * dense - right).norm(), 1e-12 * right.norm()) << target << size;
      EXPECT_EQ(factor.NegativePivots(), (size + 2) / 3) << target << size;
    });
  }
}

TEST(Lanczos, FindsTheTopOfSpectraThatAreCrowdedRepeatedOrOfLowRank) {
  constexpr Eigen::Index kSize = 403;
  constexpr Eigen::Index kCount = 10;
  const Eigen::ArrayXd steps = Eigen::ArrayXd::LinSpaced(kSize, 1, kSize);
  const std::array<Eigen::VectorXd, 5> spectra = {steps.inverse(), 2 - steps / kSize,
                                                  (steps / 3).ceil().inverse(), (13 - steps).max(0),
                                                  Eigen::ArrayXd::Ones(kSize)};
  for (const Eigen::VectorXd& spectrum : spectra) {
    const auto apply = [&](FourVectors x) { x = spectrum.asDiagonal() * x; };
    ForEachSimdTarget([&](const char* target) {
      const auto [values, vectors] = Must(GreatestEigenpairs(apply, kSize, kCount, 0, {}));
      EXPECT_LT((values.reverse() - spectrum.head(kCount)).norm(), 1e-9) << target;
      EXPECT_TRUE((vectors.transpose() * vectors).isIdentity(1e-9)) << target;
      EXPECT_LT((spectrum.asDiagonal() * vectors - vectors * values.asDiagonal()).norm(), 1e-5)
          << target;
    });
  }
}

TEST(Cholesky, CountsEigenvaluesBelowAShiftAndCanBeStopped) {
  const LocalMesh mesh(Sphere(3));
  // 100 lies between 4π · 2 · 3 and 4π · 3 · 4, so 1 + 3 + 5 eigenvalues are below it.
  const SymmetricMatrix shifted =
      LaplacianSystem(*Must(mesh.shape.Stiffness()), 1, mesh.surface().mass, -100);
  const CholeskyAnalysis& analysis = *Must(mesh.shape.Analysis());
  EXPECT_EQ(Must(Cholesky::Of(analysis, shifted, {})).NegativePivots(), 9);
  EXPECT_TRUE(absl::IsCancelled(Cholesky::Of(analysis, shifted, [] { return true; }).status()));
}

TEST(Cholesky, RefusesASingularMatrix) {
  const SymmetricMatrix singular{{0, 1, 3}, {0, 0, 1}, {1, 1, 1}};
  EXPECT_TRUE(
      Refused(Cholesky::Of(Must(CholeskyAnalysis::Of(singular)), singular, {}), {"singular"}));
}

TEST(NearestRotation, RecoversARotationFromStretchedFlatAndMirroredMatrices) {
  const Eigen::Matrix3d rotation = SomeRigidMotion().linear();
  const Eigen::Matrix3d axes = Eigen::AngleAxisd(0.4, Vec3(0, 0.6, 0.8)).toRotationMatrix();
  for (const Vec3& stretch : {Vec3(1, 1, 1), Vec3(3, 2, 1), Vec3(2, 2, 0), Vec3(3, 2, -1)}) {
    const Eigen::Matrix3d matrix = rotation * axes * stretch.asDiagonal() * axes.transpose();
    EXPECT_LT((NearestRotation(matrix) - rotation).norm(), 1e-6) << stretch.transpose();
  }
  EXPECT_EQ(NearestRotation(Eigen::Matrix3d::Zero()), Eigen::Matrix3d::Identity());
}

}  // namespace
}  // namespace smoothmap::test
