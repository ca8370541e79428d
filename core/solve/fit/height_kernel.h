#pragma once

#include <span>

#include "core/numeric/dense/float_matrix.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// Raises heights(y, x) to each triangle that covers that pixel. `corners` are x, y and a height,
// and lie within the picture. Compiled for each SIMD target and chosen at run time.
void DrawHeights(std::span<const Eigen::Vector3f> corners, std::span<const Face> faces,
                 FloatMatrix& heights);

}  // namespace smoothmap
