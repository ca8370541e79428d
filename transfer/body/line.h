// Lines of straight pieces.
#pragma once

#include <vector>

#include "core/numeric/dense/geometry.h"

namespace smoothmap {

using Line = std::vector<Vec3>;

double LengthOf(const Line& line);

// So far from its start. Before that, it goes on straight; after its end, it stops.
Vec3 PointAlong(const Line& line, double length);

// How far along it comes nearest to `place`.
double AlongTo(const Line& line, const Vec3& place);

inline double DistanceTo(const Line& line, const Vec3& place) {
  return (PointAlong(line, AlongTo(line, place)) - place).norm();
}

}  // namespace smoothmap
