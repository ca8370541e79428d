// The operators as dense matrices, built from their definitions and not from the core's code.
#pragma once

#include <Eigen/Core>
#include <cmath>

#include "core/numeric/dense/float_matrix.h"
#include "core/surface/mesh/surface.h"

namespace smoothmap::test {

inline Eigen::MatrixXd Dense(const FloatMatrix& matrix) {
  Eigen::MatrixXd dense(matrix.rows(), matrix.columns());
  for (Eigen::Index i = 0; i < dense.size(); ++i)
    dense(i) = matrix(i % dense.rows(), i / dense.rows());
  return dense;
}

inline Eigen::MatrixXd Dense(std::span<const Vec3> rows) {
  return Eigen::Matrix3Xd::Map(rows[0].data(), 3, rows.size()).transpose();
}

inline Eigen::MatrixXd DenseMass(const Surface& surface) {
  Eigen::MatrixXd mass = Eigen::MatrixXd::Zero(surface.size(), surface.size());
  for (const Face& face : surface.faces) {
    for (const uint32_t vertex : face)
      mass(vertex, vertex) += FaceArea(surface.positions, face) / 3;
  }
  return mass;
}

inline Eigen::MatrixXd DenseStiffness(const Surface& surface) {
  Eigen::MatrixXd stiffness = Eigen::MatrixXd::Zero(surface.size(), surface.size());
  for (const Face& face : surface.faces) {
    for (size_t c = 0; c < 3; ++c) {
      const uint32_t i = face[(c + 1) % 3];
      const uint32_t j = face[(c + 2) % 3];
      const Vec3& apex = surface.positions[face[c]];
      const double angle = std::acos((surface.positions[i] - apex)
                                         .normalized()
                                         .dot((surface.positions[j] - apex).normalized()));
      const double weight = 0.5 / std::tan(angle);
      stiffness(i, i) += weight;
      stiffness(j, j) += weight;
      stiffness(i, j) -= weight;
      stiffness(j, i) -= weight;
    }
  }
  return stiffness;
}

// Π, with Π x = x[map].
inline Eigen::MatrixXd DenseMap(std::span<const uint32_t> map, size_t to_size) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(map.size(), to_size);
  for (size_t i = 0; i < map.size(); ++i) matrix(i, map[i]) = 1;
  return matrix;
}

}  // namespace smoothmap::test
