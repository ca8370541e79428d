#include "core/numeric/dense/small_dense.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/SVD>

namespace smoothmap {
namespace {

auto Svd(const Eigen::MatrixXd& square) {
  return Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner>(
      square, Eigen::ComputeFullU | Eigen::ComputeFullV);
}

}  // namespace

Eigen::MatrixXd SolvePositive(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return a.llt().solve(b);
}

Eigen::MatrixXd LeastSquares(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return Svd(a.transpose() * a).solve(a.transpose() * b);
}

Eigenpairs SymmetricEigenpairs(const Eigen::MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Eigen::MatrixXd NearestOrthogonal(const Eigen::MatrixXd& matrix) {
  const auto svd = Svd(matrix);
  return svd.matrixU() * svd.matrixV().transpose();
}

Eigen::Matrix3d NearestRotation(const Eigen::Matrix3d& matrix) {
  // The closed-form eigenvectors of MᵀM are the right singular vectors. The two leading pairs fix
  // the rotation, so a flat neighbourhood, whose third singular value is 0, is no special case.
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(matrix.transpose() * matrix);
  const Eigen::Vector3d v1 = solver.eigenvectors().col(2);
  const Eigen::Vector3d v2 = solver.eigenvectors().col(1);
  Eigen::Vector3d u1 = matrix * v1;
  const double largest = u1.norm();
  if (!(largest > 0)) return Eigen::Matrix3d::Identity();
  u1 /= largest;
  Eigen::Vector3d u2 = matrix * v2;
  u2 -= u1.dot(u2) * u1;
  u2 = u2.norm() > 1e-10 * largest ? u2.normalized() : u1.unitOrthogonal();
  return u1 * v1.transpose() + u2 * v2.transpose() + u1.cross(u2) * v1.cross(v2).transpose();
}

}  // namespace smoothmap
