// Eigen's dense decompositions, which are slow to compile, instantiated once.
#pragma once

#include <Eigen/Core>

namespace smoothmap {

// Solves a x = b for a symmetric positive definite `a`.
Eigen::MatrixXd SolvePositive(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

// The shortest x that minimises |a x - b|.
Eigen::MatrixXd LeastSquares(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

struct Eigenpairs {
  Eigen::VectorXd values;  // ascending
  Eigen::MatrixXd vectors;
};

Eigenpairs SymmetricEigenpairs(const Eigen::MatrixXd& matrix);

// The orthogonal matrix nearest to a square one, in the Frobenius norm.
Eigen::MatrixXd NearestOrthogonal(const Eigen::MatrixXd& matrix);

// The rotation R, never a reflection, that maximises trace(Rᵀ matrix).
Eigen::Matrix3d NearestRotation(const Eigen::Matrix3d& matrix);

}  // namespace smoothmap
