#pragma once

#include <span>

#include "core/numeric/sparse/cholesky.h"
#include "core/surface/mesh/laplacian.h"

namespace smoothmap {

// stiffness · W + scale · diag(diagonal). All such systems of a mesh share one CholeskyAnalysis.
SymmetricMatrix LaplacianSystem(const Laplacian& laplacian, double stiffness,
                                std::span<const double> diagonal, double scale = 1);

}  // namespace smoothmap
