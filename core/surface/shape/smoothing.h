#pragma once

#include <span>
#include <vector>

#include "core/surface/shape/shape.h"

namespace smoothmap {

// Solves (A + time · W) Y = A · values, given that matrix's factor.
std::vector<Vec3> Smoothed(const Surface& surface, const Cholesky& smoother,
                           std::span<const Vec3> values);

// Unit vertex normals, smoothed for `time` and brought back to unit length.
StatusOr<std::span<const Vec3>> SmoothNormals(const Shape& shape, double time);

}  // namespace smoothmap
