#pragma once

#include <Eigen/Core>
#include <functional>

#include "core/base/stop.h"
#include "core/numeric/dense/small_dense.h"

namespace smoothmap {

// Replaces a vector with its product with a symmetric matrix.
using SymmetricOperator = std::function<void(Eigen::Ref<Eigen::VectorXd>)>;

// `count` eigenpairs from the top of the spectrum, by Spectra's restarted Lanczos method, from a
// start vector that `seed` picks. Copies of a repeated eigenvalue may be passed over. Needs
// dimension > 2 count + 20.
StatusOr<Eigenpairs> GreatestEigenpairs(const SymmetricOperator& apply, size_t dimension,
                                        size_t count, size_t seed, const StopCheck& stop);

}  // namespace smoothmap
