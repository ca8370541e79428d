#pragma once

#include <Eigen/Core>
#include <functional>

#include "core/base/stop.h"
#include "core/numeric/dense/small_dense.h"

namespace smoothmap {

// Four vectors, with a row for each dimension.
using FourVectors = Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, 4, Eigen::RowMajor>>;

// Replaces them with their product with a symmetric matrix.
using SymmetricOperator = std::function<void(FourVectors)>;

// `count` eigenpairs from the top of the spectrum, by the block Lanczos method with thick restarts
// (Wu and Simon 2000), from start vectors that `seed` picks. A sparse solve for four vectors takes
// no longer than for one. Copies of an eigenvalue past the fourth may be passed over. Needs
// dimension > 2 count + 20.
StatusOr<Eigenpairs> GreatestEigenpairs(const SymmetricOperator& apply, size_t dimension,
                                        size_t count, size_t seed, const StopCheck& stop);

}  // namespace smoothmap
